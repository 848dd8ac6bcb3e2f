"""Implements the released `submissions.at_once`, and the names that served it, by the usual way to submit."""

from collections.abc import Callable
from typing import Any

import sqlalchemy as sa

from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Languages
from tenant_app.forms.models import Form, FormVersion
from tenant_app.operations.routines.models import Task
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions.models import Submission
from tenant_app.submissions.writing import pipeline, submit_steps
from tenant_app.submissions.writing.parse_answers import Values
from tenant_app.submissions.writing.write_types import FillTarget, Write, WriteIntent

LOOKED_FOR: dict[str, Callable[[Any], sa.ColumnElement[bool]]] = {}
"""Takes look-ups that could save a statement. None is run, so nothing is ever known to be lacking."""

lacks = frozenset[str]()
"""Serves as `Submission.lacks`. Being empty, it tells each area to look for itself."""


def is_possible(definition: Definition) -> bool:
    """Whether `submit` can take a submission to this form."""
    return not (definition.stages or definition.ties or definition.anonymous)


def submit(
    access: Access,
    form: Form,
    version: FormVersion,
    key: str,
    values: Values,
    languages: Languages,
    clock: submit_steps.DeviceClock,
) -> tuple[Submission, bool]:
    """Return the submission with this idempotency key, and whether it is new."""
    request = Write(
        intent=WriteIntent.SUBMIT, values=values, languages=languages, key=key, clock=clock, is_creation=True
    )
    written = pipeline.write(access, FillTarget(form, version), request)
    return written.stored, written.is_new


def may_count(new: Any) -> sa.ColumnElement[bool]:
    """Whether a task might be waiting for a submission with these columns."""
    waiting = sa.exists().where(Task.workspace_id == new.workspace_id, Task.form_id == new.form_id)
    return waiting.where(Task.done_at.is_(None), Task.expires_at >= new.done_at)
