"""Offers ready-made forms and documents, called starters, for a workspace to copy.

A starter comes with Sidework (a global one), from the head office, or from the workspace itself. Start at
`form_gallery.py`. `built_in_starters.py` installs the global ones from the JSON files in this folder.
"""
