"""Sidework: forms and checklists for restaurant groups."""

from typing import TYPE_CHECKING

from tenant_app import compat

if TYPE_CHECKING:
    from flask import Flask

compat.install()


def create_app() -> "Flask":
    """The application as the environment configures it."""
    # Imported late, so that reading a definition does not load the whole service.
    from tenant_app.factory import from_environment

    return from_environment()
