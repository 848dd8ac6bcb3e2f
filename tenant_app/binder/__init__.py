"""The inspector's binder: a location's logs over some days, as one PDF."""
