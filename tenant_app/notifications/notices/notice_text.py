"""Builds a notice's subject and body from the default text, or from an organization's own wording.

Custom wording marks its placeholders, or blanks, with square brackets, as in "[Form] needs review".
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

import sqlalchemy as sa

from tenant_app.core import language
from tenant_app.core.database import db
from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded, tidy, trimmed
from tenant_app.notices.models import Kind, Wording
from tenant_app.notices.usual import USUAL as USUAL
from tenant_app.notices.usual import Usual as Usual
from tenant_app.tenants import organizations

LONGEST = {"subject": 200, "body": 2000}
_BLANK = re.compile(r"\[([^\[\]\n]{1,40})\]")

BLANKS = {
    "form": Message("Form"),
    "location": Message("Location"),
    "name": Message("Name"),
    "outcome": Message("Outcome"),
    "alert": Message("Alert"),
    "due": Message("Due"),
}


class Words(NamedTuple):
    subject: str
    body: str


def _blanks_by_label() -> dict[str, str]:
    """Map each placeholder's label to its name, in every language, so that any of them is recognized."""
    found: dict[str, str] = {}
    for tag in language.LANGUAGES:
        with language.speaking(tag):
            found |= {folded(str(label)): name for name, label in BLANKS.items()}
    return found


def own() -> dict[tuple[Kind, str], Wording]:
    """Return the tenant's custom wordings, by kind of notice and language."""
    return {(wording.kind, wording.language): wording for wording in db.session.scalars(sa.select(Wording))}


def _default_text(kind: Kind, values: Mapping[str, object]) -> Words:
    return Words(
        *(str(Message(message.template, **values)) for message in (USUAL[kind].subject, USUAL[kind].body))
    )


def filled(kind: Kind, values: Mapping[str, str], wordings: Mapping[tuple[Kind, str], Wording]) -> Words:
    """Return a notice's text in the current language, with `values` in its placeholders.

    The text is scanned once, so a value that contains brackets is never taken for another placeholder.
    """
    if not (wording := wordings.get((kind, language.current()))):
        return _default_text(kind, values)
    names = _blanks_by_label()

    def fill(blank: re.Match[str]) -> str:
        return values.get(names.get(folded(blank[1]), ""), blank[0])

    return Words(_BLANK.sub(fill, wording.subject), _BLANK.sub(fill, wording.body))


def editable(kind: Kind, tag: str, wordings: Mapping[tuple[Kind, str], Wording]) -> Words:
    """Return the text that an admin edits, with its placeholders in square brackets."""
    if wording := wordings.get((kind, tag)):
        return Words(wording.subject, wording.body)
    with language.speaking(tag):
        return _default_text(kind, {name: f"[{label}]" for name, label in BLANKS.items()})


def reword(kind: Kind, tag: str, subject: str, body: str) -> None:
    """Validate and save a tenant's text for one kind of notice in one language.

    An empty subject or body goes back to the default. If both match the default, no row is kept.
    """
    default, names = editable(kind, tag, {}), _blanks_by_label()
    words = Words(tidy(subject) or default.subject, trimmed(body) or default.body)
    for part, text in words._asdict().items():
        if len(text) > LONGEST[part]:
            raise Invalid.at(part, Message("Use at most %(limit)s characters.", limit=LONGEST[part]))
        for label in _BLANK.findall(text):
            if names.get(folded(label)) not in USUAL[kind].blanks:
                raise Invalid.at(
                    part, Message("There is nothing to put in place of [%(label)s].", label=label)
                )
    organizations.lock_tenant()
    wording = own().get((kind, tag)) or Wording(kind=kind, language=tag)
    if words != default:
        wording.subject, wording.body = words
        db.session.add(wording)
    elif wording.id:
        db.session.delete(wording)
    db.session.flush()
