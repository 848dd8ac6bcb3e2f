"""Sends signed HTTP requests to other programs when something happens to a form's submissions.

`webhook_setup.py` saves the settings, `listeners.py` turns events into calls, `webhook_calls.py` sends and
retries them, and `safe_http.py` makes the request.
"""
