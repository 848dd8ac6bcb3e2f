"""Serve the console in which the installation's own admins manage organizations, plans, staff and jobs.

Its pages belong to the system tenant's one workspace. Start with `views.py`.
"""
