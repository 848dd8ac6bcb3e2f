"""The page on which managers build a form."""
