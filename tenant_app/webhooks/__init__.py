"""Telling other programs what happens to a form's submissions."""
