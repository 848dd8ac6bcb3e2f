"""Gives `spreadsheets.sandbox` the name under which `core` offers it."""

from tenant_app.spreadsheets.sandbox import Failed, T, run

__all__ = ["Failed", "T", "run"]
