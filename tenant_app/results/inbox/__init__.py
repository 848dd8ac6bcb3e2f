"""Lists submissions, with filters, search, sorting and saved views.

Start at `selection.py`, which parses what to show from a query string, and `submission_list.py`, which turns
that into SQL. Summaries, exports and dashboards build on the same two.
"""
