"""A submission that arrives whole is completed in memory and stored once, with no draft before it."""

from typing import Any

from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import make_transient_to_detached
from sqlalchemy.orm.attributes import set_committed_value

from tenant_app.core.database import PREPARED, Base, db
from tenant_app.core.refusals import Invalid, found
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Languages
from tenant_app.forms.models import Form, FormVersion
from tenant_app.submissions import history, recording, turns, writing
from tenant_app.submissions.models import Submission
from tenant_app.submissions.reading import Values
from tenant_app.tenants.access import Access

_TABLE = Base.metadata.tables["submissions"]
_STORE = (
    insert(_TABLE)
    .on_conflict_do_nothing("submitted_once")
    .returning(_TABLE.c.row_version)
    .execution_options(**PREPARED)
)


def is_possible(definition: Definition) -> bool:
    return not (definition.stages or definition.ties or definition.anonymous)


def _blank() -> dict[str, Any]:
    """Each column's default, as a draft that was read back would have it."""
    defaults = {one.name: one.default for one in _TABLE.c}
    return {
        name: None if one is None else one.arg(None) if one.is_callable else one.arg  # type: ignore[attr-defined]
        for name, one in defaults.items()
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
    submission = Submission(is_new=True)
    given = {"workspace_id": access.workspace.id, "form_id": form.id, "version_id": version.id}
    given |= {"author_id": access.user.id}
    related = {"form": form, "version": version, "workspace": access.workspace, "author": access.user}
    for name, value in (_blank() | given | related | {"idempotency_key": key}).items():
        set_committed_value(submission, name, value)
    turn = turns.for_whole(access, submission)
    definition = submission.questionnaire.definition
    defaults = writing.defaults(access, definition, frozenset(definition.questions.keys() - turn.open))
    try:
        failed = writing.complete(access, turn, {**defaults, **values}, languages, clock)
    except Invalid:
        if original := writing.known(access, form, key):
            return original, False
        raise
    row = {name: getattr(submission, name) for name in _TABLE.c.keys()}  # noqa: SIM118
    if (row_version := db.session.connection().scalar(_STORE, row)) is None:
        return found(writing.known(access, form, key)), False
    submission.row_version = row_version
    make_transient_to_detached(submission)
    db.session.add(submission)
    history.CREATED.emit(submission_id=submission.id)
    writing.follow_through(access, submission, failed, languages)
    return submission, True
