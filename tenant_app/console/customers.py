"""Organizations, as the platform's admins see them: names, plans and counts, and never a submission."""

import uuid
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import sqlalchemy as sa

from tenant_app.accounts import users
from tenant_app.core import scope, searching
from tenant_app.core.database import db
from tenant_app.core.refusals import NotFound, found
from tenant_app.onboarding import wizard
from tenant_app.plans.models import Usage
from tenant_app.tenants import members, organizations
from tenant_app.tenants.access import Access
from tenant_app.tenants.listeners import WORKSPACE_CHANGED
from tenant_app.tenants.models import Tenant

SHOWN = 100


@dataclass(frozen=True)
class Found:
    tenants: list[Tenant]
    total: int
    used: dict[uuid.UUID, dict[str, int]]


def search(typed: str) -> Found:
    """The newest first."""
    query = sa.select(Tenant).where(Tenant.id != scope.SYSTEM_TENANT).order_by(Tenant.created_at.desc())
    used: dict[uuid.UUID, dict[str, int]] = defaultdict(dict)
    with scope.across_tenants("the console lists every tenant"):
        matches = searching.closest(typed, db.session.scalars(query), lambda one: f"{one.name} {one.code}")
        for usage in db.session.scalars(
            sa.select(Usage).where(Usage.tenant_id.in_([one.id for one in matches[:SHOWN]]))
        ):
            used[usage.tenant_id][usage.resource] = usage.used
    return Found(matches[:SHOWN], len(matches), used)


@contextmanager
def inside(tenant_id: uuid.UUID) -> Iterator[Tenant]:
    """What is changed in the block goes into that tenant's own log."""
    if tenant_id == scope.SYSTEM_TENANT:
        raise NotFound
    with scope.within(tenant_id=tenant_id):
        yield found(db.session.get(Tenant, tenant_id))


def create(access: Access, name: str, email: str, time_zone: str, language: str, plan: str) -> None:
    """Its owner is mailed a link, and finds the set-up form waiting."""
    owner = users.find_or_invite(email)
    with scope.within():
        theirs = wizard.begin(name, owner, time_zone, language)
        theirs.tenant.plan = plan
        members.send_invitation(access, found(members.own(theirs)))


def change(tenant: Tenant, name: str, plan: str, suspension: str) -> None:
    """Call it `inside` the tenant."""
    if tenant.suspension != (suspension or None):
        for workspace in organizations.workspaces():
            WORKSPACE_CHANGED.emit(workspace_id=workspace.id)
    tenant.name, tenant.plan, tenant.suspension = name, plan, suspension or None
