"""Decide whether a form may be published, and suggest improvements. Start at `checks`."""
