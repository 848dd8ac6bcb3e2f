"""Create, replace and revoke a form's public links, and say which forms may have one.

A location can have links of its own to a form that the head office has rolled out. The functions here take
its id as `location_id`, which is None for the links of the form's own workspace.
"""

import datetime as dt
import secrets
import uuid
from collections.abc import Sequence

import sqlalchemy as sa

from tenant_app.core.db.database import db, now, store
from tenant_app.core.refusals import Conflict, NotFound
from tenant_app.core.web.site_urls import external_url
from tenant_app.definition.messages import Message
from tenant_app.definition.purposes import PURPOSES
from tenant_app.filling.public.models import Captcha, PublicLink, PublicTerms
from tenant_app.forms import catalog, versions
from tenant_app.forms.models import Form, FormVersion
from tenant_app.forms.permissions import BUILD
from tenant_app.organizations.tenants.access import Access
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


def form_to_share(access: Access, form_id: uuid.UUID) -> tuple[Form, uuid.UUID | None]:
    """Lock and return a form that the user may share here, and the `location_id` of its links here."""
    access.require(BUILD)
    form = catalog.by_id(access, form_id)
    if not form.is_offered_in(access.workspace.id):
        raise NotFound
    db.session.refresh(form, with_for_update={"of": Form})
    return form, None if form.workspace_id == access.workspace.id else access.workspace.id


def url(link: PublicLink) -> str:
    return external_url("public.fill", token=link.token)


def terms_of(form: Form, location_id: uuid.UUID | None = None) -> PublicTerms | None:
    """Return the form's public terms, or None if it has never had a link."""
    return db.session.scalar(sa.select(PublicTerms).filter_by(form_id=form.id, workspace_id=location_id))


def working(form: Form, location_id: uuid.UUID | None = None) -> Sequence[PublicLink]:
    """Return the links that work: the current one first, then the replaced ones that have yet to expire."""
    unexpired = sa.or_(PublicLink.expires_at.is_(None), PublicLink.expires_at > now())
    query = sa.select(PublicLink).filter_by(form_id=form.id, workspace_id=location_id, revoked_at=None)
    return db.session.scalars(query.where(unexpired).order_by(PublicLink.created_at.desc())).all()


def locations_with_link(form: Form) -> set[uuid.UUID | None]:
    """Return the `location_id` of each of the form's current links."""
    query = sa.select(PublicLink.workspace_id).filter_by(form_id=form.id, revoked_at=None, expires_at=None)
    return set(db.session.scalars(query))


def received(form: Form, location_id: uuid.UUID | None = None) -> int:
    """Count the form's finished submissions here that have no author, leaving out the trash.

    A location's own copy takes over the link and its limit, so it also counts what the head office's form
    had received there by then.
    """
    counted = Submission.form_id == form.id
    if form.copy_of_id:
        counted |= sa.and_(Submission.form_id == form.copy_of_id, Submission.created_at <= form.created_at)
    query = sa.select(sa.func.count(Submission.id)).where(counted).filter_by(author_id=None)
    query = query.filter_by(workspace_id=location_id or form.workspace_id)
    return db.session.scalars(query.where(IS_RESULT)).one()


def has_closed(terms: PublicTerms) -> bool:
    return terms.closes_at is not None and terms.closes_at <= now()


def is_full(form: Form, terms: PublicTerms) -> bool:
    """Return whether the form has all the submissions that it takes."""
    return terms.most is not None and received(form, terms.workspace_id) >= terms.most


def share(form: Form, *, rotate: bool = False, location_id: uuid.UUID | None = None) -> PublicLink:
    """Return the form's link, making one if it has none.

    With `rotate`, make a new one. The old one works for a week more.
    """
    if not form.published or not may_be_public(form.published):
        raise NotPublic
    owner = {"form_id": form.id, "workspace_id": location_id}
    if not terms_of(form, location_id):
        for_guests = purpose_of(form.published) != "general"
        store(PublicTerms(**owner, captcha=Captcha.ALTCHA if for_guests else Captcha.NONE))
    for link in working(form, location_id)[:1]:
        if not rotate:
            return link
        link.expires_at = now() + GRACE
    store(link := PublicLink(**owner, token=secrets.token_urlsafe(16)))
    return link


def revoke(form: Form, location_id: uuid.UUID | None = None) -> None:
    """Switch off all of the form's links here at once."""
    for link in working(form, location_id):
        link.revoked_at = now()


def move_to_copy(form: Form, copy: Form) -> None:
    """Point a location's links at its own copy of a head office form, so that its posters keep working."""
    for model in (PublicTerms, PublicLink):
        theirs = sa.update(model).filter_by(form_id=form.id, workspace_id=copy.workspace_id)
        db.session.execute(theirs.values(form_id=copy.id, workspace_id=None))
