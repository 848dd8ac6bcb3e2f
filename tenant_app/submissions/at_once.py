"""A submission that arrives whole is completed in memory and stored once, with no draft before it."""

import functools
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from tenant_app.core import statements
from tenant_app.core.database import Base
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
"""By name, whether there is anything for a listener to find, given the new columns and `done_at`."""


@functools.cache
def _store() -> Statement:
    columns = {one.name: sa.bindparam(one.name, type_=one.type) for one in _TABLE.c}
    given = SimpleNamespace(**columns, done_at=sa.bindparam("done_at"))
    add = insert(_TABLE).values(columns).on_conflict_do_nothing("submitted_once")
    return Statement(add.returning(_TABLE.c.row_version, *(find(given) for find in LOOKED_FOR.values())))


def is_possible(definition: Definition) -> bool:
    return not (definition.stages or definition.ties or definition.anonymous)


def _blank() -> dict[str, Any]:
    """Each column's default, as a draft that was read back would have it."""
    return {
        name: None if one is None else one.arg(None) if one.is_callable else one.arg  # type: ignore[attr-defined]
        for name, one in _DEFAULTS.items()
    }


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
    given: dict[str, Any] = {
        "workspace_id": access.workspace.id,
        "form_id": form.id,
        "version_id": version.id,
    }
    given |= {"author_id": access.user.id, "idempotency_key": key, "is_new": True}
    related = {
        "form": form,
        "version": version,
        "workspace": access.workspace,
        "author": access.user,
        "subject": None,
    }
    submission = statements.made(Submission, _blank() | given | related)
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
