"""Serves the managers' list of tasks, and the page of one task."""

import uuid

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from tenant_app.core.authorization import requires
from tenant_app.core.db.database import db
from tenant_app.forms.permissions import READ_RESULTS
from tenant_app.operations.routines import task_completion, task_history, task_planner
from tenant_app.operations.routines.models import State, Task
from tenant_app.operations.routines.task_history import Wanted
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.submissions.models import Submission

blueprint = Blueprint("tasks", __name__, url_prefix=f"{WORKSPACE_PAGES}/tasks")
blueprint.add_app_template_global(task_history.STATE_NAMES, "TASK_STATES")  # type: ignore[arg-type]


@blueprint.app_template_global()
def task_of(submission: Submission) -> Task | None:
    """Return the task that a submission completed, or that it is the unfinished checklist of."""
    task = db.session.get(Task, submission.task_id) if submission.task_id else None
    is_begun = submission.shared and not submission.submitted_at
    return task if task and (is_begun or task.submission_id == submission.id) else None


@blueprint.get("")
@requires(READ_RESULTS)
def index() -> ResponseReturnValue:
    return render_template(
        "operations/routines/tasks.html", page=task_history.page(access(), Wanted.read(request.args))
    )


@blueprint.get("/<uuid:task_id>")
@requires(READ_RESULTS)
def show(task_id: uuid.UUID) -> ResponseReturnValue:
    """Show a task, with the answers so far if its checklist was begun and never submitted."""
    task = task_history.by_id(access(), task_id)
    begun = task_planner.first_checklist_of(task)
    return render_template(
        "operations/routines/task.html",
        task=task,
        begun=None if begun and begun.submitted_at else begun,
        may_do=task.state in (State.DUE, State.OVERDUE) and task in task_completion.todays_tasks(access()),
    )
