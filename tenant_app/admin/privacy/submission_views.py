"""Serve the routes by which an admin anonymizes submissions, deletes them for good, or holds them."""

import uuid

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, ngettext

from tenant_app.core import inputs, language, links
from tenant_app.core.access import requires
from tenant_app.definition.text import pick
from tenant_app.privacy import requests
from tenant_app.privacy.permissions import GUARD
from tenant_app.submissions import holds, rights
from tenant_app.submissions.models import Hold, Submission
from tenant_app.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("erasing", __name__, url_prefix=f"{WORKSPACE_PAGES}/submissions")


@blueprint.app_template_global()
def may_guard(submission: Submission) -> bool:
    """Return whether an admin may erase or hold a submission: they can read it, and it is not about them."""
    return rights.may_read(access(), submission) and not rights.is_about(access(), submission)


@blueprint.app_template_global()
def hold_on(submission: Submission) -> Hold | bool:
    """Return the submission's own hold, or else whether a hold on a person covers it."""
    return holds.on_submission(submission) or bool(holds.among([submission.id]))


def _confirm_and_erase(step: requests.Step) -> ResponseReturnValue:
    """Ask for confirmation on the first POST, and erase the submissions once the name has been typed.

    The name is their form's, or the workspace's if they are of several forms.
    """
    submissions = requests.chosen(access(), request.form.getlist("id", type=uuid.UUID))
    titles = {pick(submission.form.title, language.wanted()) for submission in submissions}
    name = titles.pop() if len(titles) == 1 else access().workspace.name
    back = links.local_path(request.form.get("back"))
    if not inputs.name_was_typed(name):
        held = holds.among([submission.id for submission in submissions])
        page = render_template(
            "privacy/confirm.html", step=step, submissions=submissions, held=len(held), name=name, back=back
        )
        return page, 422 if "typed_name" in request.form else 200
    held = requests.take(submissions, step)
    if done := len(submissions) - len(held):
        flash(ngettext("Done for %(num)d submission.", "Done for %(num)d submissions.", done))
    if held:
        flash(ngettext("%(num)d kept under a legal hold", "%(num)d kept under a legal hold", len(held)))
    # Do not go back to the page of a submission that was just deleted.
    is_gone = step == "delete" and any(
        str(submission.id) in back for submission in submissions if submission.id not in held
    )
    return redirect(url_for("inbox.everything") if is_gone else back)


@blueprint.post("/anonymize")
@requires(GUARD)
def anonymize() -> ResponseReturnValue:
    return _confirm_and_erase("anonymize")


@blueprint.post("/delete-for-good")
@requires(GUARD)
def delete() -> ResponseReturnValue:
    return _confirm_and_erase("delete")


@blueprint.post("/<uuid:submission_id>/hold")
@requires(GUARD)
def hold(submission_id: uuid.UUID) -> ResponseReturnValue:
    [submission] = requests.chosen(access(), [submission_id])
    holds.place(access(), submission, request.form.get("reason", ""))
    return redirect(url_for("submissions.show", submission_id=submission_id))


@blueprint.post("/<uuid:submission_id>/hold/release")
@requires(GUARD)
def release(submission_id: uuid.UUID) -> ResponseReturnValue:
    requests.release(access(), submission_id)
    flash(gettext("The hold is released."))
    return redirect(links.local_path(request.form.get("back")))
