"""Deleting that can be undone. An area makes a model `Trashable` and registers its `Kind`."""
