"""Serve the routes by which an admin anonymizes submissions, deletes them for good, or holds them."""

import uuid

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, ngettext

from tenant_app.admin.privacy import submission_requests
from tenant_app.admin.privacy.permissions import MANAGE_SUBMISSION_PRIVACY
from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.web import form_inputs, site_urls
from tenant_app.definition.text import pick
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.submissions import submission_rights
from tenant_app.submissions.erasure import legal_holds
from tenant_app.submissions.models import LegalHold, Submission

blueprint = Blueprint("erasing", __name__, url_prefix=f"{WORKSPACE_PAGES}/submissions")


@blueprint.app_template_global()
def may_guard(submission: Submission) -> bool:
    """Return whether an admin may erase or hold a submission: they can read it, and it is not about them."""
    return submission_rights.may_read(access(), submission) and not submission_rights.is_about(
        access(), submission
    )


@blueprint.app_template_global()
def hold_on(submission: Submission) -> LegalHold | bool:
    """Return the submission's own hold, or else whether a hold on a person covers it."""
    return legal_holds.on_submission(submission) or bool(legal_holds.held_among([submission.id]))


def _confirm_and_erase(step: submission_requests.EraseMode) -> ResponseReturnValue:
    """Ask for confirmation on the first POST, and erase the submissions once the name has been typed.

    The name is their form's, or the workspace's if they are of several forms.
    """
    ids = set(request.form.getlist("id", type=uuid.UUID))
    back = site_urls.local_path(request.form.get("back"))
    if gone := submission_requests.already_deleted(access(), ids):
        flash(
            ngettext(
                "%(num)d submission had already been deleted for good.",
                "%(num)d submissions had already been deleted for good.",
                len(gone),
            )
        )
        back = url_for("inbox.everything") if any(str(gone_id) in back for gone_id in gone) else back
        if gone == ids:
            return redirect(back)
    submissions = submission_requests.lock_submissions(access(), ids - gone)
    titles = {pick(submission.form.title, language.preferred()) for submission in submissions}
    name = titles.pop() if len(titles) == 1 else access().workspace.name
    if not form_inputs.name_was_typed(name):
        held = legal_holds.held_among([submission.id for submission in submissions])
        page = render_template(
            "admin/privacy/confirm.html",
            step=step,
            submissions=submissions,
            held=len(held),
            name=name,
            back=back,
        )
        return page, 422 if "typed_name" in request.form else 200
    held = submission_requests.erase(submissions, step)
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
@requires(MANAGE_SUBMISSION_PRIVACY)
def anonymize() -> ResponseReturnValue:
    return _confirm_and_erase("anonymize")


@blueprint.post("/delete-for-good")
@requires(MANAGE_SUBMISSION_PRIVACY)
def delete() -> ResponseReturnValue:
    return _confirm_and_erase("delete")


@blueprint.post("/<uuid:submission_id>/hold")
@requires(MANAGE_SUBMISSION_PRIVACY)
def hold(submission_id: uuid.UUID) -> ResponseReturnValue:
    [submission] = submission_requests.lock_submissions(access(), [submission_id])
    legal_holds.place(access(), submission, request.form.get("reason", ""))
    return redirect(url_for("submissions.show", submission_id=submission_id))


@blueprint.post("/<uuid:submission_id>/hold/release")
@requires(MANAGE_SUBMISSION_PRIVACY)
def release(submission_id: uuid.UUID) -> ResponseReturnValue:
    submission_requests.release_hold(access(), submission_id)
    flash(gettext("The hold is released."))
    return redirect(site_urls.local_path(request.form.get("back")))
