"""Guests' quotes: collecting them, with consent, and moderating them."""
