"""Delete a whole organization 30 days after an owner asks for it, and delete users who never signed in."""

import datetime as dt
import uuid
from collections.abc import Sequence

import sqlalchemy as sa
from flask_babel import gettext

from tenant_app.core import formats
from tenant_app.core.db import scope
from tenant_app.core.db.database import db, now
from tenant_app.core.events import Event
from tenant_app.core.files import tenant_files
from tenant_app.definition.messages import Message
from tenant_app.documents.models import SystemVariableSwitch
from tenant_app.organizations.accounts.models import SignInLink, User, UserStatus
from tenant_app.organizations.tenants import admin_mail, tenancy
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.models import Membership, Tenant, Workspace
from tenant_app.recordkeeping.audit import log_erasure
from tenant_app.recordkeeping.audit.models import ErasedPerson
from tenant_app.submissions.erasure import legal_holds

GRACE = dt.timedelta(days=30)
UNCONFIRMED_FOR = dt.timedelta(days=30)

DELETION_CHANGED = Event("tenant.leaving_decided")
"""Emitted when an owner schedules the deletion, or cancels it."""
GRACE_ENDED = Event("tenant.grace_ended")
TENANT_DELETED = Event("tenant.deleted")
"""This and `GRACE_ENDED` are the system tenant's events, since a tenant's own are deleted with it."""


def schedule(access: Access) -> None:
    """Schedule the deletion, unless there are legal holds. Everything works as usual until the day."""
    legal_holds.lock_erasures()
    if legal_holds.listing():
        raise legal_holds.UnderLegalHold(Message("The organization has legal holds. Release them first."))
    if not access.tenant.delete_at:
        access.tenant.delete_at = now() + GRACE
        DELETION_CHANGED.emit()


def cancel(access: Access) -> None:
    """Cancel the scheduled deletion, if there is one."""
    if access.tenant.delete_at:
        access.tenant.delete_at = None
        DELETION_CHANGED.emit()


def notify_admins() -> None:
    """Mail the admins that the organization will be deleted, or that it no longer will."""
    office = tenancy.head_office()
    name, at = office.tenant.name, office.tenant.delete_at

    def write() -> admin_mail.MailContent:
        if not at:
            subject = gettext("%(name)s will not be deleted", name=name)
            text = gettext("An owner canceled the deletion.")
        else:
            subject = gettext("%(name)s will be deleted", name=name)
            text = gettext(
                "An owner asked to delete this organization. All of its forms, submissions and files will "
                "be permanently deleted after %(day)s. Until then, an owner can export them or cancel "
                "the deletion.",
                day=formats.day(office.local(at)),
            )
        return admin_mail.MailContent(subject, [text], gettext("Open it"), "privacy.index")

    admin_mail.mail_admins(write)


def due() -> Sequence[uuid.UUID]:
    """Return the ids of the tenants whose day of deletion has come."""
    with scope.across_tenants("nightly work concerns every tenant"):
        return db.session.scalars(sa.select(Tenant.id).where(Tenant.delete_at <= now())).all()


def delete(tenant_id: uuid.UUID) -> None:
    """Delete a tenant that is due, with its change log and the users who belong nowhere else.

    A legal hold that was placed meanwhile puts it off. Its files are deleted by a later job.
    """
    with scope.within(tenant_id=tenant_id):
        legal_holds.lock_erasures()
        tenant = db.session.get(Tenant, tenant_id, with_for_update=True)
        if not tenant or not tenant.delete_at or tenant.delete_at > now() or legal_holds.listing():
            return
        places = [tenant_id, *db.session.scalars(sa.select(Workspace.id))]
        joined = sa.select(Membership.user_id).filter_by(invited_until=None)
        user_ids = db.session.scalars(sa.union(joined, sa.select(ErasedPerson.stand_in_id))).all()
    with scope.across_tenants("a tenant cannot delete itself"):
        # The platform's switches for this tenant are the system tenant's rows, so the cascade misses them.
        db.session.execute(sa.delete(SystemVariableSwitch).where(SystemVariableSwitch.target_id.in_(places)))
        db.session.execute(sa.delete(Tenant).filter_by(id=tenant_id))
    log_erasure.delete_users(list(filter(None, user_ids)))
    TENANT_DELETED.emit(tenant_id=tenant_id)


def delete_files(tenant_id: uuid.UUID) -> None:
    """Delete all stored files of a tenant that has been deleted."""
    with scope.within(tenant_id=tenant_id):
        files = tenant_files()
    for batch in files.listing():
        files.delete_now(batch)


def delete_never_signed_in() -> None:
    """Delete users over 30 days old who never signed in, and have no membership or live link."""
    query = sa.select(User.id).where(
        User.status == UserStatus.INVITED,
        User.created_at < now() - UNCONFIRMED_FOR,
        ~sa.exists().where(Membership.user_id == User.id),
        ~sa.exists().where(SignInLink.user_id == User.id, SignInLink.expires_at > now()),
    )
    with scope.across_tenants("users belong to no tenant"):
        user_ids = db.session.scalars(query).all()
    log_erasure.delete_users(user_ids)
