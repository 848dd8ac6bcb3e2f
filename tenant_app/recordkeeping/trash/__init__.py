"""Let users delete things and restore them, until the trash is emptied after 90 days.

To get this, a feature makes its model `Trashable` and registers a `TrashKind` in `trash.py`.
"""
