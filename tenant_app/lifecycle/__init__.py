"""Versions of a thing, from draft to archive. Forms and documents share this."""
