"""The pages on which crew fill forms."""
