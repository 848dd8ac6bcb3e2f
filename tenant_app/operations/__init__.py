"""Runs a restaurant's day: what is due, what failed, and who works when.

`routines` turns schedules into tasks. `actions` tracks the corrective action that follows a failing answer.
`shifts` lets crew claim time slots. `dashboards` counts tasks, failures and actions for managers, and
`binder` prints the logs for a health inspector.
"""
