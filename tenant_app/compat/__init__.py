"""Keeps released names working after they have moved or been retired. `table.py` lists them."""

import sys

from tenant_app.compat.finder import Finder
from tenant_app.compat.table import MOVED


def install() -> None:
    """Serve the table's old names from here on. Nothing that they lead to is imported until it is used."""
    sys.meta_path.insert(0, Finder("tenant_app", MOVED))
