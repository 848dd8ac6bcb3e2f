"""Load the field types and validators that other installed packages provide as entry points.

`docs/extending.md` shows how to write one.
"""

import inspect
from importlib.metadata import entry_points
from pathlib import Path

from tenant_app.definition.fields import FIELD_TYPES

GROUPS = ("sidework.field_types", "sidework.validators")


def load() -> None:
    """Import each entry point's module, which registers what it defines."""
    for group in GROUPS:
        for entry in entry_points(group=group):
            entry.load()


def template_folders() -> list[Path]:
    """Return the `templates` folder beside the module of each field type, where there is one."""
    folders = {Path(inspect.getfile(kind)).with_name("templates") for kind in FIELD_TYPES.values()}
    return sorted(folder for folder in folders if folder.is_dir())
