"""Sort forms, documents and other things into folders, tag them, and search them by title.

A feature registers its kind of item in `organize.py`, and builds its list page with `browse.view`.
"""
