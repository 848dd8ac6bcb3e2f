"""Serves the list of corrective actions, and the page where people work on one."""

import datetime as dt
import uuid
from collections.abc import Mapping, Sequence

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from tenant_app.actions import finding, fixing, story
from tenant_app.actions.models import Action, Deed
from tenant_app.core import inputs, language
from tenant_app.core.access import requires
from tenant_app.core.database import db
from tenant_app.core.refusals import Conflict, Invalid, TooLarge
from tenant_app.definition.messages import Message
from tenant_app.forms.permissions import FILL
from tenant_app.submissions import attachments, transcript
from tenant_app.submissions import finding as submission_finding
from tenant_app.submissions.models import Submission
from tenant_app.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.tenants.permissions import ENTER

blueprint = Blueprint("actions", __name__, url_prefix=f"{WORKSPACE_PAGES}/actions")
blueprint.add_app_template_global(story.STATUS_NAMES, "ACTION_STATES")  # type: ignore[arg-type]


@blueprint.app_template_global()
def actions_of(submission: Submission) -> Sequence[Action]:
    return finding.of(access(), [submission.id])


@blueprint.app_template_global()
def failures_behind(action: Action) -> list[story.Failure]:
    return story.failures(transcript.for_reader(access(), action.submission), action, language.wanted())


@blueprint.app_template_global()
def failure_behind(action: Action) -> story.Failure:
    """Return the failure that opened the action."""
    return failures_behind(action)[0]


@blueprint.get("")
@requires(ENTER)
def index() -> ResponseReturnValue:
    return render_template(
        "actions/index.html", page=finding.page(access(), finding.Wanted.read(request.args))
    )


@blueprint.get("/<uuid:action_id>")
@requires(ENTER)
def show(action_id: uuid.UUID) -> ResponseReturnValue:
    return _page(finding.by_id(access(), action_id), {})


def _page(action: Action, errors: Mapping[str, list[Message]]) -> str:
    return render_template(
        "actions/show.html",
        action=action,
        story=story,
        deeds=fixing.deeds(access(), action),
        assignees=fixing.assignees(action) if fixing.may_manage(access(), action) else None,
        may_open=_may_open(action.submission),
        errors={path: messages[0] for path, messages in errors.items()},
    )


def _may_open(submission: Submission) -> bool:
    query = submission_finding.visible(access()).where(Submission.id == submission.id)
    return db.session.scalar(query) is not None


@blueprint.post("/<uuid:action_id>")
@requires(FILL)
def act(action_id: uuid.UUID) -> ResponseReturnValue:
    """Assign an action or add a step to it. A refusal is shown on the action's page."""
    action, deed = finding.locked(access(), action_id), request.form.get("deed", Deed.COMMENTED, Deed)
    try:
        if deed is Deed.ASSIGNED:
            fixing.assign(
                access(), action, request.form.get("assignee_id", type=uuid.UUID), _posted_due_time(action)
            )
        else:
            fixing.do(
                access(), action, deed, request.form.get("text", ""), request.files.get("photo") or None
            )
    except (Invalid, TooLarge, Conflict) as refusal:
        return _page(action, refusal.errors or {"text": [refusal.message]}), refusal.status
    return redirect(url_for(".show", action_id=action_id))


def _posted_due_time(action: Action) -> dt.datetime:
    """Read the posted due time. It must be in the future, unless it was left unchanged."""
    workspace = action.submission.workspace
    if request.form.get("due_at") == f"{workspace.local(action.due_at):%Y-%m-%dT%H:%M}":
        return action.due_at
    return inputs.future_time("due_at", workspace.time_zone)


@blueprint.get("/<uuid:action_id>/photos/<uuid:file_id>")
@requires(ENTER)
def photo(action_id: uuid.UUID, file_id: uuid.UUID) -> ResponseReturnValue:
    picture = story.photo(access(), finding.by_id(access(), action_id), file_id)
    return attachments.send(picture, small="small" in request.args)
