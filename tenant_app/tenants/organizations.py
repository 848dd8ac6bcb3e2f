"""Creating tenants and their locations."""

import datetime as dt
import uuid
from collections.abc import Sequence

import sqlalchemy as sa
from flask_babel import force_locale, gettext

from tenant_app.accounts.models import User
from tenant_app.core import scope
from tenant_app.core.access import Role
from tenant_app.core.database import db, store
from tenant_app.core.slugs import free_slug
from tenant_app.tenants.models import DEFAULT_CUTOFF, Membership, Tenant, Workspace, WorkspaceKind


def create(name: str, owner: User, time_zone: str, language: str = "en") -> Workspace:
    """Make a tenant, leave it in scope, and return its head office."""
    tenant = Tenant(id=uuid.uuid4(), name=name, language=language)
    scope.enter(tenant_id=tenant.id)
    store(tenant)
    with force_locale(language):
        head_office = Workspace(
            kind=WorkspaceKind.HEAD_OFFICE,
            slug="head-office",
            name=gettext("Head office"),
            time_zone=time_zone,
        )
    store(head_office)
    store(Membership(workspace_id=head_office.id, user_id=owner.id, role=Role.OWNER))
    return head_office


def add_location(
    name: str, time_zone: str, address: str = "", day_cutoff: dt.time = DEFAULT_CUTOFF
) -> Workspace:
    lock_tenant()
    slug = free_slug(name, db.session.scalars(sa.select(Workspace.slug)), "location")
    location = Workspace(slug=slug, name=name, address=address, time_zone=time_zone, day_cutoff=day_cutoff)
    store(location)
    return location


def workspaces() -> Sequence[Workspace]:
    return db.session.scalars(sa.select(Workspace).order_by(Workspace.kind, Workspace.name)).all()


def lock_tenant() -> None:
    """Take turns within the tenant until this transaction ends, for rules that span several rows."""
    db.session.execute(sa.select(Tenant.id).with_for_update(key_share=True))


def all_ids() -> Sequence[uuid.UUID]:
    """Of every tenant but the system's."""
    with scope.across_tenants("first start and nightly work concern every tenant"):
        return db.session.scalars(sa.select(Tenant.id).where(Tenant.id != scope.SYSTEM_TENANT)).all()
