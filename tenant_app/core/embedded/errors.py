"""Defines the error that stops Sidework from starting."""


class CannotStart(Exception):
    """Something is wrong that the operator must put right. The message says what, in one line."""
