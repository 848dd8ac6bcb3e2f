"""A submission that arrives whole is completed in memory and stored once, with no draft before it."""

import functools
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from tenant_app.core import statements
from tenant_app.core.database import Base, Record
from tenant_app.core.refusals import Invalid, found
from tenant_app.core.statements import Statement
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Languages
from tenant_app.forms.models import Form, FormVersion
from tenant_app.submissions import history, recording, turns, writing
from tenant_app.submissions.models import Submission
from tenant_app.submissions.reading import Values
from tenant_app.tenants.access import Access

_TABLE = Base.metadata.tables["submissions"]
_DEFAULTS = {one.name: one.default for one in _TABLE.c}

LOOKED_FOR: dict[str, Callable[[Any], sa.ColumnElement[bool]]] = {}
"""By name, whether an area has anything that a new submission concerns, given its columns and `done_at`.

The insert asks them all, which saves each area a statement: see `Submission.lacks`.
"""


@functools.cache
def _store() -> Statement:
    columns = {one.name: sa.bindparam(one.name, type_=one.type) for one in _TABLE.c}
    given = SimpleNamespace(**columns, done_at=sa.bindparam("done_at"))
    add = insert(_TABLE).values(columns).on_conflict_do_nothing("submitted_once")
    return Statement(add.returning(_TABLE.c.row_version, *(find(given) for find in LOOKED_FOR.values())))


def is_possible(definition: Definition) -> bool:
    return not (definition.stages or definition.ties or definition.anonymous)


def _draft(access: Access, form: Form, version: FormVersion, key: str) -> Submission:
    """With each column's default, as one that was stored and read back would have it."""
    values: dict[str, Any] = {
        name: None if one is None else one.arg(None) if one.is_callable else one.arg  # type: ignore[attr-defined]
        for name, one in _DEFAULTS.items()
    }
    related: dict[str, Record] = {
        "form": form,
        "version": version,
        "workspace": access.workspace,
        "author": access.user,
    }
    values |= related | {f"{name}_id": row.id for name, row in related.items()}
    return statements.made(Submission, values | {"idempotency_key": key, "is_new": True, "subject": None})


def submit(
    access: Access,
    form: Form,
    version: FormVersion,
    key: str,
    values: Values,
    languages: Languages,
    clock: recording.Clock,
) -> tuple[Submission, bool]:
    """The submission, and whether it is new. Takes a form that `catalog.by_id` has held."""
    writing.check_key(key)
    submission = _draft(access, form, version, key)
    turn = turns.for_whole(access, submission)
    definition = submission.questionnaire.definition
    defaults = writing.defaults(access, definition, frozenset(definition.questions.keys() - turn.open))
    try:
        failed = writing.complete(access, turn, {**defaults, **values}, languages, clock)
    except Invalid:
        if original := writing.known(access, form, key):
            return original, False
        raise
    if not (stored := _store().run(**vars(submission), done_at=submission.done_at)):
        return found(writing.known(access, form, key)), False
    [(submission.row_version, *are_there)] = stored
    submission.lacks = frozenset(name for name, there in zip(LOOKED_FOR, are_there, strict=True) if not there)
    statements.adopt(submission)
    history.CREATED.emit(submission_id=submission.id)
    writing.follow_through(access, submission, failed, languages)
    return submission, True
