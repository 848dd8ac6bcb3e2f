"""Prints the inspector's binder: a location's logs over a range of days, as one PDF for a health inspection.

`binder_requests.py` queues it as an export, `log_entries.py` reads the entries, and `binder_pdf.py` prints
them.
"""
