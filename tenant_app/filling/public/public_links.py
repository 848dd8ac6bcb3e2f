"""Create, replace and revoke a form's public links, and say which forms may have one."""

import datetime as dt
import secrets
from collections.abc import Sequence

import sqlalchemy as sa

from tenant_app.core.db.database import db, now, store
from tenant_app.core.refusals import Conflict
from tenant_app.core.web.site_urls import external_url
from tenant_app.definition.messages import Message
from tenant_app.definition.purposes import PURPOSES
from tenant_app.filling.public.models import Captcha, PublicLink, PublicTerms
from tenant_app.forms import versions
from tenant_app.forms.models import Form, FormVersion
from tenant_app.submissions.models import IS_RESULT, Submission

GRACE = dt.timedelta(days=7)


class NotPublic(Conflict):
    """The form is not of a kind that can have a public link."""

    code = "NOT_PUBLIC"
    message = Message(
        "Only a published “General”, “Guest request”, “Testimonial” or “Crew registration” form can have "
        "a public link. The form must be open to everyone and submitted all at once, not section by "
        "section."
    )


def purpose_of(version: FormVersion) -> str:
    return versions.questionnaire(version.id).definition.purpose


def may_be_public(version: FormVersion | None) -> bool:
    """Return whether visitors may fill in this version: its purpose allows it, with no stages or audience."""
    if version is None:
        return False
    definition = versions.questionnaire(version.id).definition
    return PURPOSES[definition.purpose].may_be_public and not definition.stages and not definition.fill


def url(link: PublicLink) -> str:
    return external_url("public.fill", token=link.token)


def terms_of(form: Form) -> PublicTerms | None:
    """Return the form's public terms, or None if it has never had a link."""
    return db.session.scalar(sa.select(PublicTerms).filter_by(form_id=form.id))


def working(form: Form) -> Sequence[PublicLink]:
    """Return the links that work: the current one first, then the replaced ones that have yet to expire."""
    unexpired = sa.or_(PublicLink.expires_at.is_(None), PublicLink.expires_at > now())
    query = sa.select(PublicLink).filter_by(form_id=form.id, revoked_at=None).where(unexpired)
    return db.session.scalars(query.order_by(PublicLink.created_at.desc())).all()


def received(form: Form) -> int:
    """Count the form's finished submissions that have no author, leaving out the trash."""
    query = sa.select(sa.func.count(Submission.id)).filter_by(form_id=form.id, author_id=None)
    return db.session.scalars(query.where(IS_RESULT)).one()


def has_closed(terms: PublicTerms) -> bool:
    return terms.closes_at is not None and terms.closes_at <= now()


def is_full(form: Form, terms: PublicTerms) -> bool:
    """Return whether the form has all the submissions that it takes."""
    return terms.most is not None and received(form) >= terms.most


def share(form: Form, *, rotate: bool = False) -> PublicLink:
    """Return the form's link, making one if it has none.

    With `rotate`, make a new one. The old one works for a week more.
    """
    if not form.published or not may_be_public(form.published):
        raise NotPublic
    if not terms_of(form):
        for_guests = purpose_of(form.published) != "general"
        store(PublicTerms(form_id=form.id, captcha=Captcha.ALTCHA if for_guests else Captcha.NONE))
    for link in working(form)[:1]:
        if not rotate:
            return link
        link.expires_at = now() + GRACE
    store(link := PublicLink(form_id=form.id, token=secrets.token_urlsafe(16)))
    return link


def revoke(form: Form) -> None:
    """Switch off all of the form's links at once."""
    for link in working(form):
        link.revoked_at = now()
