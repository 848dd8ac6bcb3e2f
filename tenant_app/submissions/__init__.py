"""Submissions: writing them, reading them, and their PDFs."""
