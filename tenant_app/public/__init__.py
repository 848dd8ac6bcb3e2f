"""Forms that anyone with the link can fill."""
