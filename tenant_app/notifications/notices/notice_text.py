"""Builds a notice's subject and body from the default text, or from an organization's own wording.

Custom wording marks its placeholders, or blanks, with square brackets, as in "[Form] needs review".
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

import sqlalchemy as sa

from tenant_app.core import language
from tenant_app.core.db import scope
from tenant_app.core.db.database import db
from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded, normalize_lines, single_line
from tenant_app.definition.tracked_text import TrackedText
from tenant_app.notifications.notices.default_text import USUAL as USUAL
from tenant_app.notifications.notices.default_text import DefaultText as DefaultText
from tenant_app.notifications.notices.models import Kind, Wording
from tenant_app.organizations.tenants import tenancy
from tenant_app.organizations.tenants.models import Tenant

MAX_LENGTHS = {"subject": 200, "body": 2000}
_BLANK = re.compile(r"\[([^\[\]\n]{1,40})\]")

PLACEHOLDERS = {
    "form": Message("Form"),
    "location": Message("Location"),
    "name": Message("Name"),
    "outcome": Message("Outcome"),
    "alert": Message("Alert"),
    "due": Message("Due"),
    "shift": Message("Shift"),
    "before": Message("Earlier shift"),
}


class NoticeText(NamedTuple):
    subject: str
    body: str


def _blanks_by_label() -> dict[str, str]:
    """Map each placeholder's label to its name, in every language, so that any of them is recognized."""
    found: dict[str, str] = {}
    for tag in language.LANGUAGES:
        with language.override(tag):
            found |= {folded(str(label)): name for name, label in PLACEHOLDERS.items()}
    return found


def custom_wordings() -> dict[tuple[Kind, str], Wording]:
    """Return the tenant's custom wordings, by kind of notice and language."""
    return {(wording.kind, wording.language): wording for wording in db.session.scalars(sa.select(Wording))}


def _default_text(kind: Kind, values: Mapping[str, object]) -> NoticeText:
    return NoticeText(
        *(str(Message(message.template, **values)) for message in (USUAL[kind].subject, USUAL[kind].body))
    )


def fill_in(
    kind: Kind, values: Mapping[str, str], wordings: Mapping[tuple[Kind, str], Wording]
) -> NoticeText:
    """Return a notice's text in the current language, with `values` in its placeholders.

    The text is scanned once, so a value that contains brackets is never taken for another placeholder.
    """
    if not (wording := wordings.get((kind, language.current()))) or wording.out_of_date:
        return _default_text(kind, values)
    names = _blanks_by_label()

    def fill(blank: re.Match[str]) -> str:
        return values.get(names.get(folded(blank[1]), ""), blank[0])

    return NoticeText(_BLANK.sub(fill, wording.subject), _BLANK.sub(fill, wording.body))


def editable(kind: Kind, tag: str, wordings: Mapping[tuple[Kind, str], Wording]) -> NoticeText:
    """Return the text that an admin edits, with its placeholders in square brackets."""
    if wording := wordings.get((kind, tag)):
        return NoticeText(wording.subject, wording.body)
    with language.override(tag):
        return _default_text(kind, {name: f"[{label}]" for name, label in PLACEHOLDERS.items()})


def tracked(kind: Kind, own_language: str, wordings: Mapping[tuple[Kind, str], Wording]) -> TrackedText:
    """Return a kind's custom wordings as one text, each with its subject on the first line.

    The original is the one in the organization's language.
    """
    rows = [wording for wording in wordings.values() if wording.kind == kind]
    return TrackedText.from_json(
        own_language,
        {row.language: f"{row.subject}\n{row.body}" for row in rows if not row.out_of_date},
        {row.language: row.out_of_date for row in rows if row.out_of_date},
    )


def save_wording(kind: Kind, tag: str, subject: str, body: str, *, confirm: bool = False) -> None:
    """Validate and save a tenant's text for one kind of notice in one language.

    An empty subject or body goes back to the default. If both match the default, no row is kept. Changing
    the original puts its translations out of date. One of those is used again once it is changed, or saved
    with `confirm`.
    """
    default, names = editable(kind, tag, {}), _blanks_by_label()
    words = NoticeText(single_line(subject) or default.subject, normalize_lines(body) or default.body)
    for part, text in words._asdict().items():
        if len(text) > MAX_LENGTHS[part]:
            raise Invalid.at(part, Message("Use at most %(limit)s characters.", limit=MAX_LENGTHS[part]))
        for label in _BLANK.findall(text):
            if names.get(folded(label)) not in USUAL[kind].blanks:
                raise Invalid.at(
                    part,
                    Message(
                        "[%(label)s] cannot be filled in here. Check the spelling or remove it.", label=label
                    ),
                )
    tenancy.lock_tenant()
    wordings = custom_wordings()
    before = tracked(kind, db.session.get_one(Tenant, scope.current().tenant_id).language, wordings)
    after = before.revised({**before.by_language, tag: "" if words == default else "\n".join(words)})
    out_of_date = (after.confirmed(tag) if confirm else after).out_of_date_json
    for row in (row for row in wordings.values() if row.kind == kind):
        row.out_of_date = out_of_date.get(row.language)
    wording = wordings.get((kind, tag)) or Wording(kind=kind, language=tag)
    if words != default:
        wording.subject, wording.body = words
        db.session.add(wording)
    elif wording.id:
        db.session.delete(wording)
    db.session.flush()
