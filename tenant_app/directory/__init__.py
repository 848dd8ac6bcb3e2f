"""The people whom submissions can be about."""
