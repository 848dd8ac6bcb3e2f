"""Retention, legal holds, a person's rights, and leaving."""
