"""Background jobs for testimonials, and the hooks that tie them to submissions, reviews and imports."""

import uuid

import sqlalchemy as sa
from flask_babel import gettext

from tenant_app.core import language, mail
from tenant_app.core.database import db
from tenant_app.core.links import external_url
from tenant_app.filling import sending
from tenant_app.importing import targets
from tenant_app.public import door
from tenant_app.review import decisions
from tenant_app.submissions import history, recording
from tenant_app.submissions.models import Review, Submission
from tenant_app.tenants import brand
from tenant_app.testimonials import collecting, composing, loading, moderating
from tenant_app.testimonials.models import Testimonial

recording.ON_FIRST_SENT.append(collecting.begin)
decisions.ON_DECISION.append(moderating.follow_review)
door.NEXT_STEPS["testimonial"] = collecting.path_to_quote
sending.RECEIPTS["testimonial"] = "testimonials.own_quote"
targets.KINDS["testimonials"] = lambda access, _: loading.Loading(access)


@composing.WANTED.listener("assistant", name="compose_quote")
def compose_quote(testimonial_id: uuid.UUID) -> None:
    if testimonial := db.session.get(Testimonial, testimonial_id):
        composing.by_model(testimonial)


@collecting.CONSENTED.listener(name="mail_the_guests_link")
def mail_the_guests_link(testimonial_id: uuid.UUID) -> None:
    """Mail the guest the link to their quote, if they gave an address.

    The mail has none of their words, since a guest can type anyone's address.
    """
    testimonial = db.session.get(Testimonial, testimonial_id)
    if (
        testimonial
        and (submission := testimonial.submission)
        and (address := collecting.first(submission, "email"))
    ):
        tenant = submission.workspace.tenant
        with language.speaking(submission.language or tenant.language):
            mail.send(
                address,
                gettext("Your testimonial for %(organization)s", organization=tenant.name),
                [gettext("Thank you. Keep this link: with it you can change or withdraw your testimonial.")],
                gettext("Open it"),
                external_url("quote.show", token=testimonial.token),
                letterhead=brand.letterhead(tenant),
            )


@history.RECORDED.listener(name="free_its_place", only_if=history.of_purpose("testimonial"))
def free_its_place(submission_id: uuid.UUID, entry_id: uuid.UUID) -> None:
    """Set an approved testimonial back to pending when its submission goes to the trash.

    It then does not count toward the plan's limit, and needs approval again if it is restored.
    """
    query = sa.select(Testimonial).filter_by(submission_id=submission_id, status=Review.APPROVED)
    if testimonial := db.session.scalar(
        query.where(Testimonial.submission.has(Submission.deleted_at.is_not(None)))
    ):
        moderating.settle(moderating.lock(testimonial), Review.PENDING)
