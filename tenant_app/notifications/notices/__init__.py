"""Tells people what has happened, in the app and by e-mail.

A notice is one message to one person. Start at `notifier.py`, which creates and lists them. `listeners.py`
decides who hears about a submission, `alerts.py` holds the rules that a form's builders add, and
`notice_mail.py` sends the mail.
"""
