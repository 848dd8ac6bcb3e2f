import uuid
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core import language
from tenant_app.core.access import requires, wants_json
from tenant_app.core.refusals import Invalid
from tenant_app.filling.sheet import Sheet, posted_values
from tenant_app.forms import catalog, versions
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import FILL
from tenant_app.submissions import finding, writing
from tenant_app.submissions.models import Submission
from tenant_app.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("filling", __name__, url_prefix=f"{WORKSPACE_PAGES}/fill")


@blueprint.get("")
@requires(FILL)
def index() -> ResponseReturnValue:
    forms = [form for form in catalog.listing(access(), language.wanted()) if form.published]
    return render_template("filling/index.html", forms=forms, drafts=finding.own_drafts(access()))


@blueprint.get("/<slug>")
@requires(FILL)
def fill(slug: str) -> ResponseReturnValue:
    """Carries on with the draft that the address names, else with the user's latest, else starts afresh."""
    form = catalog.by_slug(access(), slug)
    named = request.args.get("draft", type=uuid.UUID)
    draft = finding.by_id(access(), named) if named else finding.own_drafts(access()).get(form.id)
    if draft and draft.is_draft and draft.form_id == form.id:
        return _page(form, Sheet.resuming(draft, language.wanted()))
    return _page(form, Sheet(versions.to_fill(form)))


@blueprint.post("/<slug>/draft")
@requires(FILL)
def autosave(slug: str) -> ResponseReturnValue:
    submission, values = _posted(catalog.by_slug(access(), slug))
    writing.save(submission, values, language.wanted())
    return "", 204


@blueprint.post("/<slug>")
@requires(FILL)
def submit(slug: str) -> ResponseReturnValue:
    """The page's script shows refusals in place. Without it, the form comes back with what was typed."""
    form = catalog.by_slug(access(), slug)
    submission, values = _posted(form)
    try:
        writing.submit(submission, values, language.wanted())
    except Invalid as refusal:
        if wants_json():
            raise
        errors = {path.removeprefix("values."): messages[0] for path, messages in refusal.errors.items()}
        return _page(
            form, Sheet(submission.version, submission.idempotency_key, values, errors)
        ), refusal.status
    except writing.AlreadySubmitted as refusal:
        if wants_json():
            raise
        return _page(form, Sheet(submission.version, typed=values), sent_before=True), refusal.status
    receipt = url_for("submissions.show", submission_id=submission.id, sent=1)
    return {"location": receipt} if wants_json() else redirect(receipt, 303)


@blueprint.post("/drafts/<uuid:submission_id>/discard")
@requires(FILL)
def discard(submission_id: uuid.UUID) -> ResponseReturnValue:
    draft = finding.for_writing(access(), submission_id)
    slug = draft.form.slug
    writing.discard(draft)
    flash(gettext("The draft was discarded."))
    return redirect(url_for(".fill", slug=slug))


def _posted(form: Form) -> tuple[Submission, dict[str, Any]]:
    key, version = request.form.get("key", ""), request.form.get("version", type=int)
    submission, _ = writing.start(access(), form, key, version)
    return submission, posted_values(submission.questionnaire, request.form)


def _page(form: Form, sheet: Sheet, *, sent_before: bool = False) -> str:
    return render_template("filling/fill.html", form=form, sheet=sheet, sent_before=sent_before)
