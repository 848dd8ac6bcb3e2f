"""List the variables that the document editor offers to insert, each as a labelled chip."""

from collections.abc import Iterator
from typing import NamedTuple

from flask_babel import gettext

from tenant_app.core import language
from tenant_app.definition.text import pick
from tenant_app.documents import document_drafts, system
from tenant_app.documents.document_tree import SYSTEM_PREFIX, DocumentContent
from tenant_app.documents.variable_kinds import DocumentVariable
from tenant_app.organizations.tenants.access import Access


class Chip(NamedTuple):
    """One entry in the editor's menu of variables."""

    name: str
    label: str
    fits: str
    """Where it can go: `text`, `edge` (header or footer), `image`, `table`, or `row` (a repeated row)."""
    group: str
    """The heading that it is listed under."""


def offered(access: Access, content: DocumentContent) -> Iterator[Chip]:
    """Yield the chips for a document: the variables that it uses, then the system's, then the rest."""
    available = document_drafts.available_variables(access, content)
    for key in content.uses:
        yield from _chips_for(available[key], key, gettext("In this document"))
    system_group = gettext("Filled in by Sidework")
    for variable in system.active_in(access.workspace).values():
        yield from _chips_for(variable.use, SYSTEM_PREFIX + variable.key, system_group)
    yield Chip("@page", gettext("Page number"), "edge", system_group)
    yield Chip("@pages", gettext("Number of pages"), "edge", system_group)
    for key in (key for key in available if key not in content.uses):
        yield from _chips_for(available[key], key, gettext("Variables"))


def _chips_for(use: DocumentVariable, name: str, group: str) -> Iterator[Chip]:
    """Yield a variable's chip and, for a table, one for each column and each total."""
    label = pick(use.label, language.preferred())[:80]
    yield Chip(name, label, use.kind if use.kind in ("image", "table") else "text", group)
    for column in use.columns:
        words = pick(column.label, language.preferred())[:80]
        yield Chip(f"{name}.{column.key}", words, "row", label)
        if column.adds_up:
            yield Chip(
                f"{name}.{column.key}.total", gettext("Total of %(label)s", label=words), "text", label
            )
