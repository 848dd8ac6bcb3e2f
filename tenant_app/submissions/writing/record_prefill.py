"""Prefill questions from the records that they are tied to, as far as the filler may read those.

A tie links a question to a column of a person, a supplier, the user's account or the organization.
`record_write_back` copies answers the other way.
"""

import json
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import sqlalchemy as sa

from tenant_app.core import encryption, language
from tenant_app.core.db.database import db
from tenant_app.core.refusals import Invalid
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.lookups import TagsField
from tenant_app.definition.fields.options import OptionsQuestion
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import texts_by_language
from tenant_app.directory import person_tags
from tenant_app.directory.models import Decision, DirectoryRecord, Patch, Person
from tenant_app.directory.tables import SUBJECT_TABLES, Table
from tenant_app.organizations.tenants import field_rights
from tenant_app.organizations.tenants.access import Access, Filler
from tenant_app.submissions.models import Submission


def table_of(record: DirectoryRecord) -> tuple[str, Table]:
    """Return the name of a record's kind, and its directory table."""
    return next((name, table) for name, table in SUBJECT_TABLES.items() if isinstance(record, table.model))


def is_own(filler: Filler, record: DirectoryRecord) -> bool:
    """Return whether the record is the filler's own.

    For a visitor it always is: they have a record only by a personal link, or by having just registered.
    """
    return not filler.user or (isinstance(record, Person) and record.user_id == filler.user.id)


def _readable_columns(filler: Filler, record: DirectoryRecord) -> set[str]:
    """Return the record's columns that the filler may read."""
    table = table_of(record)[1]
    keys = {column.key for column in table.columns}
    if not isinstance(filler, Access) or is_own(filler, record):
        return keys
    return (
        keys - field_rights.unreadable(filler, table.rights)
        if filler.can(table.permission("read"))
        else set()
    )


def _tied_columns(definition: Definition, record: DirectoryRecord) -> dict[str, str]:
    """Return, by question key, the columns of this kind of record that the form is tied to."""
    name = table_of(record)[0]
    return {key: tie.target.column for key, tie in definition.ties.items() if tie.target.record == name}


def may_act_for(access: Access, definition: Definition, record: DirectoryRecord) -> bool:
    """Return whether the user may read and change all that the record's own personal link could."""
    table, columns = table_of(record)[1], {*_tied_columns(definition, record).values()}
    try:
        # Clearing a column and setting it are separate rights, so try both.
        for value in (None, "changed"):
            field_rights.check(
                access, table.rights, record, dict.fromkeys(columns & {*table.rights.fields}, value)
            )
    except Invalid:
        return False
    return not columns or (
        columns <= _readable_columns(access, record) and access.can(table.permission("update"))
    )


def outcomes_for(access: Access, submission: Submission) -> dict[str, str]:
    """Return, by key, what became of each tied answer.

    Columns that the user may not read are left out, since an outcome would confirm a guess.
    """
    if not submission.tied or not (record := submission.about):
        return submission.tied
    columns, readable = (
        _tied_columns(submission.questionnaire.definition, record),
        _readable_columns(access, record),
    )
    return {
        key: outcome
        for key, outcome in submission.tied.items()
        if key not in columns or columns[key] in readable
    }


def fingerprints(answers: Mapping[str, Any]) -> dict[str, str]:
    """Digest each answer, to tell later whether it was edited.

    Of look-ups only the ids count, in any order.
    """

    def bare(answer: Any) -> Any:
        if isinstance(answer, list):
            return sorted(map(bare, answer), key=str)
        return answer.get("id", answer) if isinstance(answer, dict) else answer

    return {
        key: encryption.fingerprint(json.dumps(bare(value), sort_keys=True)) for key, value in answers.items()
    }


def unchanged_keys(submission: Submission) -> set[str]:
    """Return the keys of the tied answers that are still what they were prefilled with."""
    given = {key: submission.answers.get(key) for key in submission.prefilled}
    return {key for key, digest in fingerprints(given).items() if digest == submission.prefilled[key]}


def starting_answers(
    filler: Filler, definition: Definition, record: DirectoryRecord | None, earlier: Submission | None = None
) -> dict[str, Any]:
    """Return, by key, the answers that the records give, as far as the filler may read them.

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
        known[name] = {key: table.get(record, key) for key in _readable_columns(filler, record)}
    found = {
        key: _as_answer(filler, definition.questions[key], known[tie.target.record].get(tie.target.column))
        for key, tie in definition.ties.items()
    }
    return {key: answer for key, answer in found.items() if answer is not None}


def _as_answer(filler: Filler, question: Question, value: Any) -> Any:
    """Convert a record's value into an answer to the question, or None if it does not fit."""
    if isinstance(question, TagsField):
        value = [tag for tag in value or () if tag in person_tags.offered(filler.workspace.id, question.kind)]
    elif isinstance(question, OptionsQuestion):
        named = (
            option.value for option in question.options if value in texts_by_language(option.label).values()
        )
        value = next(named, value)
    with suppress(Unreadable):
        return question.accept(value, language.preferred())
    return None


def pending_keys(submission: Submission) -> set[str]:
    """Return the keys of the answers that have yet to reach the record: in review, or awaiting an admin."""
    query = sa.select(Patch.changes).filter_by(submission_id=submission.id, status=Decision.PENDING)
    queued = {column for changes in db.session.scalars(query) for column in changes}
    return {
        key
        for key, tie in submission.questionnaire.definition.ties.items()
        if (key not in submission.tied and key in submission.answers) or tie.target.column in queued
    }
