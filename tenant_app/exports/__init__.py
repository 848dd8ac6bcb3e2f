"""Lists of submissions as spreadsheets."""
