"""Read a plain checklist, pasted as text or in a spreadsheet, as a form of pass-or-fail checks.

Start at `reader`.
"""
