"""Lets managers read what has been submitted.

`inbox` lists, filters and searches submissions. `summary` charts one form's answers, and `exports` writes a
list to CSV or Excel. Both build on the inbox's `SubmissionList`, which applies the reader's rights.
"""
