"""Proposes answers from what someone says, and helps a manager with a form."""
