"""From a message to proposals. Whatever an engine suggests, only what passes here reaches the page."""

import datetime as dt
import re
import uuid
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import pydantic
import sqlalchemy as sa

from tenant_app.assistant.engines import Engine
from tenant_app.assistant.tools import Citation, Toolbox
from tenant_app.core import language
from tenant_app.core.database import db
from tenant_app.definition.conditions import listed
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.calculated import Calculated
from tenant_app.definition.fields.lookups import ContactField, Lookup
from tenant_app.definition.fields.table import Table
from tenant_app.definition.fields.uploads import Uploads
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import LOCALES, Text, variants
from tenant_app.directory import lookups, people
from tenant_app.directory.models import Contact
from tenant_app.directory.tables import CONTACTS
from tenant_app.extracting.situation import Entry, Proposal, Situation
from tenant_app.forms import versions
from tenant_app.tenants.access import Access

MOST_AT_ONCE = 40
"""A form with more questions than this is taken section by section."""


class Said(pydantic.BaseModel):
    """A message, and the state of the form that it is said to."""

    version_id: uuid.UUID
    texts: list[str]
    """The conversation so far. The last is new."""
    now: dt.datetime
    shown: list[str]
    """The keys that this person may answer."""
    typed: dict[str, Any]
    """By key, what someone has entered. No engine sees it, and none of these is proposed."""
    standing: dict[str, Any]
    """Defaults, which a proposal may replace."""
    proposed: dict[str, Any]
    """The assistant's own answers so far."""
    asked: str | None
    part: str | None


class Reply(pydantic.BaseModel):
    values: dict[str, Any]
    sources: dict[str, str] = pydantic.Field(description="By key, the words that the answer came from.")
    withdrawn: dict[str, str] = pydantic.Field(
        {}, description="By key, the words that take back an earlier proposal."
    )
    missing: list[str] = pydantic.Field(
        description="Required and still unanswered, in the first section that has any."
    )
    part: str | None = pydantic.Field(description="In a long form, the part to go on with.")
    message: str = pydantic.Field(description="A model's answer to a question.")
    citations: list[Citation]
    engine: str = pydantic.Field(description="built_in or model.")
    trouble: str | None = pydantic.Field(
        None, description="Why the model was of no help, so that the built-in engine was used."
    )


class Part(NamedTuple):
    label: Text
    keys: list[str]


def can_be_proposed(question: Question) -> bool:
    return not question.in_person and not isinstance(question, Uploads | Calculated | Table)


def parts_of(definition: Definition, shown: Collection[str]) -> dict[str, Part]:
    """By the key of its first question, each section, or each stretch of one that is itself too long."""
    found = {}
    for section, fields in definition.sections:
        asked = [
            one for one in fields if isinstance(one, Question) and one.key in shown and can_be_proposed(one)
        ]
        for start in range(0, len(asked), MOST_AT_ONCE):
            label = section.label if section and not start else asked[start].label
            found[asked[start].key] = Part(label, [one.key for one in asked[start : start + MOST_AT_ONCE]])
    return found


def is_long(parts: Mapping[str, Part]) -> bool:
    return sum(len(part.keys) for part in parts.values()) > MOST_AT_ONCE


def propose(access: Access, said: Said, engine: Engine) -> Reply:
    questionnaire = versions.questionnaire(said.version_id)
    definition = questionnaire.definition
    parts = parts_of(definition, said.shown)
    part = said.part if said.part in parts else next(iter(parts), None)
    every = [key for one in parts.values() for key in one.keys]
    section = parts[part].keys if part and is_long(parts) else []
    in_play = {*(section or every), *said.proposed} - said.typed.keys()
    keys = [key for key in every if key in in_play]
    offered = {
        key: lookups.offered(access, one)
        for key in every
        if isinstance(one := definition.questions[key], Lookup)
    }
    me = people.own(access) if offered else None
    situation = Situation(
        definition,
        keys,
        said.now,
        language.current(),
        {key: _entries(definition.questions[key], some) for key, some in offered.items()},
        str(me.id) if me else None,
        {key: one for key, one in said.proposed.items() if key in keys},
        None if said.asked in said.typed else said.asked,
        [key for key in every if key not in in_play],
        section,
    )
    heard = engine.hear(said.texts, situation, Toolbox(access, definition.tools))
    sound = {
        key: checked
        for key in keys
        if key in heard.proposals
        and (checked := _checked(definition.questions[key], heard.proposals[key], said, offered.get(key)))
    }
    withdrawn = {
        key: quote
        for key, one in heard.proposals.items()
        if one.value is None and key in situation.proposed and (quote := _quote(one.source, said.texts[-1:]))
    }
    kept = {key: one for key, one in said.proposed.items() if key not in withdrawn}
    present = said.standing | kept | {key: one.value for key, one in sound.items()}
    answers, hidden = questionnaire.logic.run(
        present | {key: one for key, one in said.typed.items() if one is not None}
    )
    sound = {key: one for key, one in sound.items() if key not in hidden}
    lacking = {
        first: missing
        for first, one in parts.items()
        if (
            missing := [
                key
                for key in one.keys
                if definition.questions[key].required and key not in {*answers, *hidden, *said.typed}
            ]
        )
    }
    following = part if part in lacking and is_long(parts) else next(iter(lacking), None)
    return Reply(
        values={key: one.value for key, one in sound.items()},
        sources={key: one.source for key, one in sound.items()},
        withdrawn=withdrawn,
        missing=lacking.get(following or "", []),
        part=(following or part) if is_long(parts) else None,
        message=heard.message,
        citations=heard.citations,
        engine=engine.name,
        trouble=None,
    )


def _entries(question: Question, offered: lookups.Described) -> dict[str, Entry]:
    about: dict[str, str] = {}
    if isinstance(question, ContactField):
        category = next(one.question for one in CONTACTS.columns if one.key == "category")
        rows = db.session.execute(
            sa.select(Contact.id, Contact.category).where(Contact.id.in_(map(uuid.UUID, offered)))
        )
        about = {
            str(row_id): " ".join(category.display(kind, [tag]) for tag in LOCALES) for row_id, kind in rows
        }
    return {
        key: Entry(tuple(variants(one["name"]).values()), about.get(key, "").strip())
        for key, one in offered.items()
    }


def _quote(source: str, texts: list[str]) -> str | None:
    """The words as the speaker wrote them, if they did."""
    pattern = r"\s+".join(map(re.escape, source.split()))
    quotes = (re.search(pattern, text, flags) for flags in (0, re.IGNORECASE) for text in reversed(texts))
    return next((quote[0] for quote in quotes if quote), None)


def _checked(
    question: Question, proposal: Proposal, said: Said, offered: lookups.Described | None
) -> Proposal | None:
    """It must pass the field's own validation and rest on the speaker's own words, not on a tool's."""
    if proposal.value is None or not (quote := _quote(proposal.source, said.texts)):
        return None
    with suppress(Unreadable, KeyError):
        answer = question.accept(proposal.value, ("en",))
        if answer is not None and offered is not None:
            described = [offered[one["id"]] for one in listed(answer)]
            answer = described if question.multiple else described[0]
        return None if answer is None else Proposal(answer, quote)
    return None
