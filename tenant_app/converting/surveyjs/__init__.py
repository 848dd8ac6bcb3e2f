"""Reads the JSON of SurveyJS."""
