"""Erasing personal answers."""
