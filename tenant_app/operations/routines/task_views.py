"""Serves the managers' list of tasks, and the page of one task."""

import uuid

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from tenant_app.core.access import requires
from tenant_app.core.database import db
from tenant_app.forms.permissions import READ_RESULTS
from tenant_app.routines import doing, planning, record
from tenant_app.routines.models import State, Task
from tenant_app.routines.record import Wanted
from tenant_app.submissions.models import Submission
from tenant_app.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("tasks", __name__, url_prefix=f"{WORKSPACE_PAGES}/tasks")
blueprint.add_app_template_global(record.STATE_NAMES, "TASK_STATES")  # type: ignore[arg-type]


@blueprint.app_template_global()
def task_of(submission: Submission) -> Task | None:
    """Return the task that a submission completed, or that it is the unfinished checklist of."""
    task = db.session.get(Task, submission.task_id) if submission.task_id else None
    is_begun = submission.shared and not submission.submitted_at
    return task if task and (is_begun or task.submission_id == submission.id) else None


@blueprint.get("")
@requires(READ_RESULTS)
def index() -> ResponseReturnValue:
    return render_template("routines/tasks.html", page=record.page(access(), Wanted.read(request.args)))


@blueprint.get("/<uuid:task_id>")
@requires(READ_RESULTS)
def show(task_id: uuid.UUID) -> ResponseReturnValue:
    """Show a task, with the answers so far if its checklist was begun and never submitted."""
    task = record.by_id(access(), task_id)
    begun = planning.shared_for(task)
    return render_template(
        "routines/task.html",
        task=task,
        begun=None if begun and begun.submitted_at else begun,
        may_do=task.state in (State.DUE, State.OVERDUE) and task in doing.of_today(access()),
    )
