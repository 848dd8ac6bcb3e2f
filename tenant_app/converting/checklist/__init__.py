"""Reads a plain checklist, pasted or in a spreadsheet."""
