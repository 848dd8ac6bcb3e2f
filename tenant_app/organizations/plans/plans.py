"""List and edit the plans, and move an organization from one to another."""

from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from tenant_app.core.authorization import ADMINS, Permission
from tenant_app.core.db.database import db, store
from tenant_app.core.refusals import Forbidden, found
from tenant_app.core.slugs import free_slug
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants import capabilities, tenancy
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.models import Plan, Tenant

READ_PLAN = Permission("plan.read", ADMINS, tenant_wide=True)
CHANGE_PLAN = Permission("plan.change", ADMINS, tenant_wide=True, needs=READ_PLAN)

RECORD_KIND = capabilities.RecordKind(
    "plan",
    Message("Plan"),
    None,
    READ_PLAN,
    CHANGE_PLAN,
    None,
    Message("Only for members of the head office."),
)
"""What a custom role can be allowed to do with the plan."""


def listing() -> Sequence[Plan]:
    """Return every plan, the cheapest first and those without a price last."""
    return db.session.scalars(sa.select(Plan).order_by(Plan.monthly_price.nulls_last(), Plan.name)).all()


def of(tenant: Tenant) -> Plan:
    return db.session.scalars(sa.select(Plan).filter_by(key=tenant.plan)).one()


def choose(access: Access, key: str) -> None:
    """Move the tenant to a self-service plan.

    A smaller plan deletes nothing. Whatever is over its limits just cannot grow.
    """
    plan = found(next((plan for plan in listing() if plan.key == key), None))
    if not plan.self_service:
        raise Forbidden(Message("To move to this plan, ask whoever runs Sidework for you."))
    access.tenant.plan = plan.key


def save(plan: Plan | None, limits: Mapping[str, int | None], **terms: Any) -> None:
    """Change a plan, or with None add one. Only the system tenant may. A limit of None means no limit."""
    tenancy.lock_tenant()
    plan = plan or Plan(key=free_slug(terms["name"], (other.key for other in listing()), "plan"), limits={})
    plan.limits = {name: limit for name, limit in (plan.limits | dict(limits)).items() if limit is not None}
    for name, value in terms.items():
        setattr(plan, name, value)
    store(plan)
