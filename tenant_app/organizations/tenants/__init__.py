"""Keep restaurant groups (tenants) with their workspaces, members and roles, and enforce permissions.

A workspace is the head office or one location. Start with `access.py`, which decides what a user may do in
one, and `guard.py`, which applies that to every request.
"""
