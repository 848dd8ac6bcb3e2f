"""Signing up, and the form that sets a new organization up."""
