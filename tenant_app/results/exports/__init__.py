"""Exports lists of submissions as CSV or Excel files, in a background job.

Start at `export_jobs.py`, which queues, serves and expires every export, including the inspector's binder and
the archives of personal data. `spreadsheet_export.py` writes the rows.
"""
