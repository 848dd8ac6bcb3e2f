"""Lets crew claim shifts, and managers approve or decline the claims.

The time slots and the table of claims belong to the directory. Start at `shift_claims.py`.
"""
