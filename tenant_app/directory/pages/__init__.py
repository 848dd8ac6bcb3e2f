"""Serve the directory's pages and API: its lists, records, data rules, approvals, imports and exports.

All tables share one set of views, in `views.py`. Unlike the rest of `directory`, this may use forms and
submissions.
"""
