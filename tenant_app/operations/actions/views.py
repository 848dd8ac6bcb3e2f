"""Serves the list of corrective actions, and the page where people work on one."""

import datetime as dt
import uuid
from collections.abc import Mapping, Sequence

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import FileStorage

from tenant_app.core import language
from tenant_app.core.authorization import requires, wants_json
from tenant_app.core.db.database import db
from tenant_app.core.refusals import Conflict, Invalid, TooLarge
from tenant_app.core.web import form_inputs
from tenant_app.definition.messages import Message
from tenant_app.forms.permissions import FILL
from tenant_app.operations.actions import (
    action_news,
    action_queries,
    action_text,
    action_workflow,
    queued_steps,
)
from tenant_app.operations.actions.models import Action, Deed
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.organizations.tenants.permissions import ENTER
from tenant_app.submissions import attachments, device_posts
from tenant_app.submissions.models import Submission
from tenant_app.submissions.reading import submission_queries, transcript
from tenant_app.submissions.review import second_look
from tenant_app.submissions.review.stale_decisions import Happening, StaleDecision
from tenant_app.submissions.writing.submit_steps import sensible

blueprint = Blueprint("actions", __name__, url_prefix=f"{WORKSPACE_PAGES}/actions")
blueprint.add_app_template_global(action_text.STATUS_NAMES, "ACTION_STATES")  # type: ignore[arg-type]


@blueprint.app_template_global()
def actions_of(submission: Submission) -> Sequence[Action]:
    return action_queries.for_submissions(access(), [submission.id])


@blueprint.app_template_global()
def failures_behind(action: Action) -> list[action_text.FailureDescription]:
    return action_text.describe_failures(
        transcript.for_reader(access(), action.submission), action, language.preferred()
    )


@blueprint.app_template_global()
def failure_behind(action: Action) -> action_text.FailureDescription:
    """Return the failure that opened the action."""
    return failures_behind(action)[0]


@blueprint.get("")
@requires(ENTER)
def index() -> ResponseReturnValue:
    return render_template(
        "operations/actions/index.html",
        page=action_queries.page(access(), action_queries.Wanted.read(request.args)),
    )


@blueprint.get("/<uuid:action_id>")
@requires(ENTER)
def show(action_id: uuid.UUID) -> ResponseReturnValue:
    """Show an action. With `since`, say what happened after then, which kept "Mark as done" from counting.

    A `copy` is kept on the device, and offers only the steps that can wait there.
    """
    action = action_queries.by_id(access(), action_id)
    since = sensible(request.args.get("since", type=dt.datetime.fromisoformat))
    return _page(action, {}, action_news.since(access(), action, since) if since else ())


def _page(action: Action, errors: Mapping[str, list[Message]], news: Sequence[Happening] = ()) -> str:
    is_copy, deeds = "copy" in request.args, action_workflow.allowed_deeds(access(), action)
    return render_template(
        "operations/actions/show.html",
        action=action,
        story=action_text,
        is_copy=is_copy,
        deeds=[deed for deed in deeds if deed in queued_steps.QUEUED_DEEDS or not is_copy],
        assignees=action_workflow.possible_assignees(action)
        if action_workflow.may_manage(access(), action) and not is_copy
        else None,
        may_open=not is_copy and _may_open(action.submission),
        errors={path: messages[0] for path, messages in errors.items()},
        news=news,
        latest=action_news.latest_arrival(action),
    )


def _may_open(submission: Submission) -> bool:
    query = submission_queries.visible(access()).where(Submission.id == submission.id)
    return db.session.scalar(query) is not None


@blueprint.post("/<uuid:action_id>")
@requires(FILL)
def act(action_id: uuid.UUID) -> ResponseReturnValue:
    """Assign an action or add a step to it. A refusal is shown on its page, or sent to the script."""
    device_posts.require_same_user(access())
    action = action_queries.lock_by_id(access(), action_id)
    deed = request.form.get("deed", Deed.COMMENTED, Deed)
    try:
        location = _deliver(action, deed) if deed in queued_steps.QUEUED_DEEDS else _decide(action, deed)
    except StaleDecision as stale:
        return _page(action, {}, stale.happenings), stale.status
    except (Invalid, TooLarge, Conflict) as refusal:
        if wants_json():
            raise
        return _page(action, refusal.errors or {"text": [refusal.message]}), refusal.status
    return {"location": location} if wants_json() else redirect(location)


def _posted_photo() -> FileStorage | None:
    """Return the photo, which the device's queue sends under a name of its own."""
    return request.files.get("photo") or request.files.get("upload.photo") or None


def _deliver(action: Action, deed: Deed) -> str:
    """Store a comment or "Mark as done", and return the address to show next."""
    seen_until = second_look.posted_seen_until()
    step = queued_steps.QueuedStep(
        deed,
        request.form.get("text", ""),
        _posted_photo(),
        request.form.get("key", ""),
        device_posts.posted_clock().done_at,
        seen_until,
    )
    since = None if queued_steps.deliver(access(), action, step) else seen_until
    return url_for(".show", action_id=action.id, since=since and since.isoformat())


def _decide(action: Action, deed: Deed) -> str:
    """Assign, verify or reopen the action, unless the page is out of date. Return where to go next."""
    if action_workflow.may_manage(access(), action):
        action_news.refuse_if_stale(access(), action, deed, second_look.posted_seen_until())
    if deed is Deed.ASSIGNED:
        assignee_id = request.form.get("assignee_id", type=uuid.UUID)
        action_workflow.assign(access(), action, assignee_id, _posted_due_time(action))
    else:
        action_workflow.add_step(access(), action, deed, request.form.get("text", ""), _posted_photo())
    return url_for(".show", action_id=action.id)


def _posted_due_time(action: Action) -> dt.datetime:
    """Read the posted due time. It must be in the future, unless it was left unchanged."""
    workspace = action.submission.workspace
    if request.form.get("due_at") == f"{workspace.local(action.due_at):%Y-%m-%dT%H:%M}":
        return action.due_at
    return form_inputs.future_time("due_at", workspace.time_zone)


@blueprint.get("/<uuid:action_id>/photos/<uuid:file_id>")
@requires(ENTER)
def photo(action_id: uuid.UUID, file_id: uuid.UUID) -> ResponseReturnValue:
    picture = action_text.find_photo(access(), action_queries.by_id(access(), action_id), file_id)
    return attachments.send(picture, small="small" in request.args)
