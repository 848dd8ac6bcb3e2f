"""A guest's side: their form, their consent, and taking it back."""

import secrets
import uuid
from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from tenant_app.core import language
from tenant_app.core.database import db, now, store
from tenant_app.core.events import Event
from tenant_app.core.links import path_for
from tenant_app.core.refusals import Invalid, found
from tenant_app.definition import schema
from tenant_app.definition import testimonial as form
from tenant_app.definition.messages import Message
from tenant_app.forms import drafts
from tenant_app.forms.models import Form
from tenant_app.notices import alerts
from tenant_app.submissions import history
from tenant_app.submissions.models import Act, Review, Submission
from tenant_app.tenants.access import Access
from tenant_app.tenants.models import Tenant
from tenant_app.testimonials import composing, entries, moderating
from tenant_app.testimonials.models import LONGEST_NAME, Testimonial

LOW_RATING = 2
CONSENTED = Event("testimonial.consented")


def new_form(access: Access, about: str, wishes: Mapping[str, form.Wish], *, alert: bool) -> Form:
    """A draft. The alert is an ordinary one, which the form's managers can change."""
    title = {"en": f"Tell us about {about}", "es": f"Cuéntanos sobre {about}"}
    settings = {"format": 1, "title": title, "language": language.current(), "purpose": "testimonial"}
    made = drafts.create(access, schema.parse(settings | {"fields": list(form.fields(about, wishes))}))
    if alert and wishes.get("rating") != "off":
        is_low = {"all": [{"field": "rating", "op": "at_most", "value": LOW_RATING}]}
        alerts.save(access, made, None, str(Message("Low rating")), is_low, ["manager", "owner"], [])
    return made


def first(submission: Submission, kind: str) -> Any:
    """The first answer of this type."""
    answered = form.answered(submission.questionnaire.definition.questions, submission.answers, kind)
    return next((answer for _, answer in answered), None)


def begin(submission: Submission) -> None:
    """One that a member has sent counts as coming from staff, until a manager says otherwise."""
    if submission.questionnaire.definition.purpose != "testimonial":
        return
    named = {
        question.key: words[:LONGEST_NAME]
        for question, words in form.answered(
            submission.questionnaire.definition.questions, submission.answers, "text"
        )
    }
    testimonial = Testimonial(
        id=uuid.uuid4(),
        workspace_id=submission.workspace_id,
        submission_id=submission.id,
        token=secrets.token_urlsafe(24),
        customer_name=named.get("name", ""),
        company=named.get("company", ""),
        rating=first(submission, "rating"),
        day=submission.workspace.local(now()).date(),
        source="form",
        insider=submission.author_id is not None,
    )
    composing.begin(testimonial, submission)
    store(testimonial)


def path_to_quote(submission: Submission) -> str | None:
    token = db.session.scalar(sa.select(Testimonial.token).filter_by(submission_id=submission.id))
    return path_for("quote.show", token=token) if token else None


def consent_to(tenant: Tenant) -> str:
    return str(
        Message(
            "This is my own, honest opinion. %(organization)s may publish it as shown here, with my name, "
            "my rating and the date. I can withdraw it at any time.",
            organization=tenant.name,
        )
    )


def consent(testimonial: Testimonial, tenant: Tenant, typed: Mapping[str, str]) -> None:
    """Whatever the guest changes goes back to the managers. Sending the same again changes nothing."""
    values = entries.read({key: typed.get(key) for key in ("customer_name", "company", "content")})
    if "agreed" not in typed:
        raise Invalid.at("agreed", Message("Tick this to let it be published."))
    submission = found(moderating.lock(testimonial).submission)
    photos = first(submission, "image") if "photo" in typed else None
    words = values["customer_name"], values.get("company", ""), values["content"]
    photo_id = uuid.UUID(photos[0]["id"]) if photos else None
    stands = testimonial.consented_at and not testimonial.withdrawn_at
    if stands and (*words, photo_id) == (
        testimonial.customer_name,
        testimonial.company,
        testimonial.content,
        testimonial.photo_id,
    ):
        return
    if not testimonial.consented_at:
        CONSENTED.emit(testimonial_id=testimonial.id)
    testimonial.reword(*words)
    testimonial.photo_id, testimonial.composing_until, testimonial.withdrawn_at = photo_id, None, None
    testimonial.consent, testimonial.consented_at = consent_to(tenant), now()
    # A revision, so that a reviewer who has read other words cannot approve these.
    history.record(submission, Act.REVISED, changes={})
    moderating.settle(testimonial, Review.PENDING)


def withdraw(testimonial: Testimonial) -> None:
    if moderating.lock(testimonial).consented_at and not testimonial.withdrawn_at:
        testimonial.withdrawn_at = now()
        moderating.settle(testimonial, Review.REJECTED)
