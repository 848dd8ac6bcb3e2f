"""Reads XLSForm, the spreadsheet format of ODK and KoboToolbox."""
