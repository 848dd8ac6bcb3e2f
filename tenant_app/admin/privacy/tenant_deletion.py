"""Delete a whole organization 30 days after an owner asks for it, and delete users who never signed in."""

import datetime as dt
import uuid
from collections.abc import Sequence

import sqlalchemy as sa
from flask_babel import gettext

from tenant_app.accounts.models import SignInLink, User, UserStatus
from tenant_app.audit import erasure
from tenant_app.audit.models import Erased
from tenant_app.core import formats, scope
from tenant_app.core.database import db, now
from tenant_app.core.events import Event
from tenant_app.core.files import tenant_files
from tenant_app.definition.messages import Message
from tenant_app.documents.models import Switch
from tenant_app.submissions import holds
from tenant_app.tenants import organizations, telling
from tenant_app.tenants.access import Access
from tenant_app.tenants.models import Membership, Tenant, Workspace

GRACE = dt.timedelta(days=30)
UNCONFIRMED_FOR = dt.timedelta(days=30)

DECIDED = Event("tenant.leaving_decided")
"""Emitted when an owner schedules the deletion, or cancels it."""
GRACE_ENDED = Event("tenant.grace_ended")
DELETED = Event("tenant.deleted")
"""This and `GRACE_ENDED` are the system tenant's events, since a tenant's own are deleted with it."""


def ask(access: Access) -> None:
    """Schedule the deletion, unless there are legal holds. Everything works as usual until the day."""
    holds.take_turn()
    if holds.listing():
        raise holds.Held(Message("The organization has legal holds. Release them first."))
    if not access.tenant.delete_at:
        access.tenant.delete_at = now() + GRACE
        DECIDED.emit()


def call_off(access: Access) -> None:
    """Cancel the scheduled deletion, if there is one."""
    if access.tenant.delete_at:
        access.tenant.delete_at = None
        DECIDED.emit()


def tell_admins() -> None:
    """Mail the admins that the organization will be deleted, or that it no longer will."""
    office = organizations.head_office()
    name, at = office.tenant.name, office.tenant.delete_at

    def write() -> telling.Letter:
        if not at:
            subject = gettext("%(name)s will not be deleted", name=name)
            text = gettext("An owner has called the deletion off.")
        else:
            subject = gettext("%(name)s will be deleted", name=name)
            text = gettext(
                "An owner has asked for it. All of its forms, submissions and files go for good "
                "after %(day)s. Until then an owner can export them, or call it off.",
                day=formats.day(office.local(at)),
            )
        return telling.Letter(subject, [text], gettext("Open it"), "privacy.index")

    telling.mail_admins(write)


def due() -> Sequence[uuid.UUID]:
    """Return the ids of the tenants whose day of deletion has come."""
    with scope.across_tenants("nightly work concerns every tenant"):
        return db.session.scalars(sa.select(Tenant.id).where(Tenant.delete_at <= now())).all()


def delete(tenant_id: uuid.UUID) -> None:
    """Delete a tenant that is due, with its change log and the users who belong nowhere else.

    A legal hold that was placed meanwhile puts it off. Its files are deleted by a later job.
    """
    with scope.within(tenant_id=tenant_id):
        holds.take_turn()
        tenant = db.session.get(Tenant, tenant_id, with_for_update=True)
        if not tenant or not tenant.delete_at or tenant.delete_at > now() or holds.listing():
            return
        places = [tenant_id, *db.session.scalars(sa.select(Workspace.id))]
        joined = sa.select(Membership.user_id).filter_by(invited_until=None)
        user_ids = db.session.scalars(sa.union(joined, sa.select(Erased.stand_in_id))).all()
    with scope.across_tenants("a tenant cannot delete itself"):
        # The platform's switches for this tenant are the system tenant's rows, so the cascade misses them.
        db.session.execute(sa.delete(Switch).where(Switch.target_id.in_(places)))
        db.session.execute(sa.delete(Tenant).filter_by(id=tenant_id))
    erasure.delete_users(list(filter(None, user_ids)))
    DELETED.emit(tenant_id=tenant_id)


def delete_files(tenant_id: uuid.UUID) -> None:
    """Delete all stored files of a tenant that has been deleted."""
    with scope.within(tenant_id=tenant_id):
        files = tenant_files()
    for batch in files.listing():
        files.delete_now(batch)


def delete_unconfirmed() -> None:
    """Delete users over 30 days old who never signed in, and have no membership or live link."""
    query = sa.select(User.id).where(
        User.status == UserStatus.INVITED,
        User.created_at < now() - UNCONFIRMED_FOR,
        ~sa.exists().where(Membership.user_id == User.id),
        ~sa.exists().where(SignInLink.user_id == User.id, SignInLink.expires_at > now()),
    )
    with scope.across_tenants("users belong to no tenant"):
        user_ids = db.session.scalars(query).all()
    erasure.delete_users(user_ids)
