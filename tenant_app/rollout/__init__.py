"""The head office gives forms and routines to its locations."""
