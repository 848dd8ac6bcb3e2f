"""Folders, tags and search by title, for any kind of thing that an area registers."""
