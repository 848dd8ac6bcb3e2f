"""Delete a location that was added by mistake. It is here because that means looking at every table."""
