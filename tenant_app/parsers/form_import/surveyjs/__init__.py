"""Read a survey in the JSON format of SurveyJS. Start at `reader`."""
