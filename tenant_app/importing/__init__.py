"""From an uploaded spreadsheet, through a preview, to a job. An area registers what its rows become."""
