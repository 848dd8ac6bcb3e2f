"""Serve the pages for an organization's settings, members, invitations and roles, and the switcher."""
