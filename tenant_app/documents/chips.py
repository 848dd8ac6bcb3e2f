"""What the editor offers to insert, in the user's words."""

from collections.abc import Iterator
from typing import NamedTuple

from flask_babel import gettext

from tenant_app.core import language
from tenant_app.definition.text import pick
from tenant_app.documents import drafting, system
from tenant_app.documents.content import SYSTEM, Content
from tenant_app.documents.kinds import Use
from tenant_app.tenants.access import Access


class Chip(NamedTuple):
    name: str
    label: str
    fits: str
    """`text`, `edge` for a header or footer, `image`, `table`, or `row` for the row that repeats."""
    group: str


def offered(access: Access, content: Content) -> Iterator[Chip]:
    """Those that it uses already come first."""
    available = drafting.available(access, content)
    for key in content.uses:
        yield from _of(available[key], key, gettext("In this document"))
    known = gettext("Filled in by Sidework")
    for variable in system.active_in(access.workspace).values():
        yield from _of(variable.use, SYSTEM + variable.key, known)
    yield Chip("@page", gettext("Page number"), "edge", known)
    yield Chip("@pages", gettext("Number of pages"), "edge", known)
    for key in (key for key in available if key not in content.uses):
        yield from _of(available[key], key, gettext("Variables"))


def _of(use: Use, name: str, group: str) -> Iterator[Chip]:
    label = pick(use.label, language.wanted())[:80]
    yield Chip(name, label, use.kind if use.kind in ("image", "table") else "text", group)
    for column in use.columns:
        words = pick(column.label, language.wanted())[:80]
        yield Chip(f"{name}.{column.key}", words, "row", label)
        if column.adds_up:
            yield Chip(
                f"{name}.{column.key}.total", gettext("Total of %(label)s", label=words), "text", label
            )
