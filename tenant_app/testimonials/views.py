"""The signed-in pages for testimonials.

Managers list, moderate, add and import them here, and make a form for them. A member who wrote one sees it in
`own_quote`.
"""

import uuid
from collections.abc import Collection
from contextlib import suppress
from typing import Any, get_args

import pydantic
from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from wtforms import BooleanField, SelectField

from tenant_app.core.authorization import requires
from tenant_app.core.db.database import db
from tenant_app.core.refusals import Invalid, NotFound
from tenant_app.core.web import form_inputs
from tenant_app.definition.fields.choices import Rating
from tenant_app.definition.messages import Message
from tenant_app.forms.permissions import CREATE_FORMS
from tenant_app.forms.views import redirect_to_builder
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.organizations.tenants.permissions import TAKE_PART
from tenant_app.recordkeeping.imports.views import upload_page
from tenant_app.submissions.models import Submission
from tenant_app.submissions.reading import submission_queries
from tenant_app.submissions.review import second_look
from tenant_app.submissions.review.stale_decisions import StaleDecision
from tenant_app.testimonials import guest_quotes, moderation, testimonial_fields, testimonial_photos
from tenant_app.testimonials.api import WhichTestimonials
from tenant_app.testimonials.models import Testimonial
from tenant_app.testimonials.moderation import ADD_TESTIMONIALS, READ_TESTIMONIALS

blueprint = Blueprint("testimonials", __name__, url_prefix=f"{WORKSPACE_PAGES}/testimonials")


def _question_choice(label: Message, default: str | None = None) -> SelectField:
    """Return the input that chooses whether an extra question is optional, required or not asked."""
    wishes = {"optional": Message("Optional"), "required": Message("Required"), "off": Message("Not asked")}
    return SelectField(label, choices=form_inputs.translated_choices(wishes), default=default)


class CollectForm(form_inputs.PageForm):
    """The choices from which a form that collects testimonials is made."""

    about = form_inputs.text_line(
        Message("What is it about?"), description=Message("The questions name this restaurant or product.")
    )
    rating = _question_choice(Message("Rating"))
    email = _question_choice(Message("E-mail"))
    job_title = _question_choice(Message("Job title"), "off")
    company = _question_choice(Message("Company"))
    photo = _question_choice(Message("Photo"))
    alert = BooleanField(Message("Alert the managers to a rating of 1 or 2"), default=True)


@blueprint.app_template_global()
def quote_of(submission: Submission) -> Testimonial | None:
    """Return the testimonial to show on its submission's page.

    Approving or rejecting the submission does the same to the quote, so the reviewer must see both.
    """
    if submission.questionnaire.definition.purpose != "testimonial" or not access().can(READ_TESTIMONIALS):
        return None
    return db.session.scalar(moderation.visible(access()).filter_by(submission_id=submission.id))


@blueprint.get("")
@requires(READ_TESTIMONIALS)
def index() -> ResponseReturnValue:
    given = {
        name: value
        for name, value in request.args.items()
        if value and name in WhichTestimonials.model_fields
    }
    withdrawn = {"withdrawn": True, "rejected": False}.get(given.get("status", ""))
    try:
        wanted = WhichTestimonials.model_validate(given | {"status": "rejected"} if withdrawn else given)
    except pydantic.ValidationError:
        raise NotFound from None
    return render_template(
        "testimonials/index.html",
        page=moderation.page(access(), **wanted.model_dump(), withdrawn=withdrawn),
        is_filtered=bool(given),
        sources=moderation.sources(access()),
        forms=moderation.forms(access()),
        may_moderate=access().can(moderation.MODERATE_TESTIMONIALS),
        may_delete=access().can(moderation.DELETE_TESTIMONIALS),
    )


def _versions_by_id(posted: list[str]) -> dict[uuid.UUID, int | None]:
    """Read the posted testimonials, each as its id, one separating character and the version that the page
    showed.

    An id is a UUID of 36 characters. Malformed values are skipped.
    """
    versions: dict[uuid.UUID, int | None] = {}
    for value in posted:
        with suppress(ValueError):
            versions[uuid.UUID(value[:36])] = int(value[37:])
    return versions


@blueprint.post("")
@requires(READ_TESTIMONIALS)
def act() -> ResponseReturnValue:
    """Apply a moderation step.

    A row's own button names its testimonial; the others act on the ticked ones.
    """
    step: Any
    step, _, own = request.form.get("step", "").partition(" ")
    if step not in get_args(moderation.ModerationStep):
        raise NotFound
    access().require(moderation.DELETE_TESTIMONIALS if step == "trash" else moderation.MODERATE_TESTIMONIALS)
    versions = _versions_by_id([own] if own else request.form.getlist("ids"))
    overtaken = _decided_meanwhile(versions, step)
    rest = {row_id: version for row_id, version in versions.items() if row_id not in overtaken}
    if rest or not overtaken:
        _apply_and_report(rest, step)
    if not overtaken:
        return redirect(request.full_path)
    return second_look.respond(
        list(overtaken.values()),
        step,
        request.full_path,
        {"step": step},
        note_name="reason",
        saved_others=bool(rest),
    )


def _decided_meanwhile(
    ids: Collection[uuid.UUID], step: moderation.ModerationStep
) -> dict[uuid.UUID, second_look.Overtaken]:
    """Lock the testimonials, and return those on which someone has decided since the page was opened."""
    overtaken = {}
    chosen = moderation.visible(access()).where(Testimonial.id.in_(ids)).order_by(Testimonial.id)
    for testimonial in map(moderation.lock, db.session.scalars(chosen).all()):
        try:
            moderation.refuse_if_decided(access(), testimonial, step, second_look.posted_seen_until())
        except StaleDecision as stale:
            choice = ("ids", f"{testimonial.id} {testimonial.row_version}")
            overtaken[testimonial.id] = second_look.Overtaken(stale, choice=choice, quote=testimonial.content)
    return overtaken


def _apply_and_report(versions: dict[uuid.UUID, int | None], step: moderation.ModerationStep) -> None:
    try:
        refusals = moderation.apply_step_to_each(access(), versions, step, request.form.get("reason", ""))
    except Invalid as refusal:
        flash(str(refusal.message))
    else:
        for words in dict.fromkeys(map(str, refusals.values())) or [gettext("Saved.")]:
            flash(words)


@blueprint.route("/new", methods=["GET", "POST"])
@requires(ADD_TESTIMONIALS)
def new() -> ResponseReturnValue:
    errors, typed = {}, {key: request.form.get(key) for key in testimonial_fields.QUESTIONS}
    if request.method == "POST":
        try:
            added = moderation.add(access(), typed)
            if upload := request.files.get("photo"):
                testimonial_photos.replace(added, upload)
            return redirect(url_for(".index"))
        except Invalid as refusal:
            db.session.rollback()
            errors = refusal.first_errors
    questions = testimonial_fields.QUESTIONS | {
        "rating": Rating(key="rating", label=testimonial_fields.QUESTIONS["rating"].label)
    }
    page = render_template("testimonials/new.html", questions=questions, typed=typed, errors=errors)
    return page, 422 if errors else 200


@blueprint.route("/import", methods=["GET", "POST"])
@requires(ADD_TESTIMONIALS)
def upload() -> ResponseReturnValue:
    return upload_page("testimonials")


@blueprint.route("/collect", methods=["GET", "POST"])
@requires(CREATE_FORMS)
def collect() -> ResponseReturnValue:
    """Create a form that collects testimonials, and open it in the builder."""
    form = CollectForm(about=access().tenant.name)
    if form.validate_on_submit():
        with form.showing_refusals():
            wishes = {name: form[name].data for name in ("rating", "email", "job_title", "company", "photo")}
            created = guest_quotes.new_form(access(), form.about.data, wishes, alert=form.alert.data)
            flash(gettext("Publish the form, then get its link and table tent under Share."))
            return redirect_to_builder(created)
    return render_template("testimonials/collect.html", form=form), form.status


@blueprint.get("/<uuid:testimonial_id>/photo")
@requires(READ_TESTIMONIALS)
def photo(testimonial_id: uuid.UUID) -> ResponseReturnValue:
    return testimonial_photos.send(moderation.by_id(access(), testimonial_id))


@blueprint.route("/<uuid:testimonial_id>/photo/change", methods=["GET", "POST"])
@requires(moderation.MODERATE_TESTIMONIALS)
def change_photo(testimonial_id: uuid.UUID) -> ResponseReturnValue:
    """Add, replace or remove the photo of a testimonial that was added by hand or imported."""
    testimonial, errors = moderation.by_id(access(), testimonial_id), {}
    testimonial_photos.require_not_a_guests(testimonial)
    if request.method == "POST":
        try:
            if "remove" in request.form:
                testimonial_photos.remove(moderation.lock(testimonial))
            else:
                testimonial_photos.replace(moderation.lock(testimonial), request.files.get("photo"))
            flash(gettext("Saved."))
            return redirect(url_for(".index"))
        except Invalid as refusal:
            errors = refusal.first_errors
    page = render_template("testimonials/photo.html", testimonial=testimonial, errors=errors)
    return page, 422 if errors else 200


@blueprint.get("/own/<uuid:submission_id>")
@requires(TAKE_PART)
def own_quote(submission_id: uuid.UUID) -> ResponseReturnValue:
    """Send a member who filled in the form to their own quote's page, and anyone else to the submission."""
    submission = submission_queries.by_id(access(), submission_id)
    path = guest_quotes.path_to_quote(submission) if submission.author_id == access().user.id else None
    return redirect(path or url_for("submissions.show", submission_id=submission_id))
