"""Forms and their versions: drafting, publishing, and finding them."""
