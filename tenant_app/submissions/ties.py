"""Questions that are tied to records: what they start with, and who may know of it."""

import json
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import sqlalchemy as sa

from tenant_app.core import language, vault
from tenant_app.core.database import db
from tenant_app.core.refusals import Invalid
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.lookups import TagsField
from tenant_app.definition.fields.options import FromOptions
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import variants
from tenant_app.directory import tags
from tenant_app.directory.models import Decision, Listed, Patch, Person
from tenant_app.directory.tables import SUBJECTS, Table
from tenant_app.submissions.models import Submission
from tenant_app.tenants import field_rights
from tenant_app.tenants.access import Access, Filler


def table_of(record: Listed) -> tuple[str, Table]:
    return next((name, table) for name, table in SUBJECTS.items() if isinstance(record, table.model))


def is_own(filler: Filler, record: Listed) -> bool:
    """A visitor has a record only by a personal link, or by having just registered."""
    return not filler.user or (isinstance(record, Person) and record.user_id == filler.user.id)


def _readable(filler: Filler, record: Listed) -> set[str]:
    table = table_of(record)[1]
    keys = {column.key for column in table.columns}
    if not isinstance(filler, Access) or is_own(filler, record):
        return keys
    return (
        keys - field_rights.unreadable(filler, table.rights)
        if filler.can(table.permission("read"))
        else set()
    )


def _columns(definition: Definition, record: Listed) -> dict[str, str]:
    name = table_of(record)[0]
    return {key: tie.target.column for key, tie in definition.ties.items() if tie.target.record == name}


def may_stand_in(access: Access, definition: Definition, record: Listed) -> bool:
    """Whether the user may read and change all that the record's own personal link could."""
    table, columns = table_of(record)[1], {*_columns(definition, record).values()}
    try:
        for value in (None, "changed"):
            field_rights.check(
                access, table.rights, record, dict.fromkeys(columns & {*table.rights.fields}, value)
            )
    except Invalid:
        return False
    return not columns or (columns <= _readable(access, record) and access.can(table.permission("update")))


def outcomes_for(access: Access, submission: Submission) -> dict[str, str]:
    """Not those of columns that the user may not read, where an outcome would confirm a guess."""
    if not submission.tied or not (record := submission.about):
        return submission.tied
    columns, readable = _columns(submission.questionnaire.definition, record), _readable(access, record)
    return {
        key: one for key, one in submission.tied.items() if key not in columns or columns[key] in readable
    }


def fingerprints(answers: Mapping[str, Any]) -> dict[str, str]:
    """Of tags and other look-ups only the ids count, in any order."""

    def bare(answer: Any) -> Any:
        if isinstance(answer, list):
            return sorted(map(bare, answer), key=str)
        return answer.get("id", answer) if isinstance(answer, dict) else answer

    return {key: vault.fingerprint(json.dumps(bare(one), sort_keys=True)) for key, one in answers.items()}


def untouched(submission: Submission) -> set[str]:
    given = {key: submission.answers.get(key) for key in submission.prefilled}
    return {key for key, one in fingerprints(given).items() if one == submission.prefilled[key]}


def starting(
    filler: Filler, definition: Definition, record: Listed | None, earlier: Submission | None = None
) -> dict[str, Any]:
    """By key, the answers that the records give, as far as the filler may read them.

    The filler's account gives none to an `earlier` submission of someone else's.
    """
    if definition.purpose == "crew_registration":
        return {}
    known: dict[str, dict[str, Any]] = defaultdict(dict)
    user = filler.user if filler.user and (not earlier or earlier.author_id == filler.user.id) else None
    for target in (tie.target for tie in definition.ties.values()):
        if holder := {"user": user, "organization": filler.tenant}.get(target.record):
            known[target.record][target.column] = getattr(holder, target.column)
    if record:
        name, table = table_of(record)
        known[name] = {key: table.get(record, key) for key in _readable(filler, record)}
    found = {
        key: _as_answer(filler, definition.questions[key], known[tie.target.record].get(tie.target.column))
        for key, tie in definition.ties.items()
    }
    return {key: answer for key, answer in found.items() if answer is not None}


def _as_answer(filler: Filler, question: Question, value: Any) -> Any:
    if isinstance(question, TagsField):
        value = [one for one in value or () if one in tags.offered(filler.workspace.id, question.kind)]
    elif isinstance(question, FromOptions):
        named = (one.value for one in question.options if value in variants(one.label).values())
        value = next(named, value)
    with suppress(Unreadable):
        return question.accept(value, language.wanted())
    return None


def pending_keys(submission: Submission) -> set[str]:
    """Those whose answers are still on their way to the record: under review, or waiting for an admin."""
    query = sa.select(Patch.changes).filter_by(submission_id=submission.id, status=Decision.PENDING)
    queued = {column for changes in db.session.scalars(query) for column in changes}
    return {
        key
        for key, tie in submission.questionnaire.definition.ties.items()
        if (key not in submission.tied and key in submission.answers) or tie.target.column in queued
    }
