"""Read XLSForm, the spreadsheet format of ODK and KoboToolbox. Start at `reader`."""
