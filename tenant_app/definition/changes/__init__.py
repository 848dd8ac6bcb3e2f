"""Compare two versions of a form, and carry answers from the older to the newer."""
