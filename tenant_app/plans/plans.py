"""The plans that there are, and moving to one."""

from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from tenant_app.core.access import ADMINS, Permission
from tenant_app.core.database import db, store
from tenant_app.core.refusals import Forbidden, found
from tenant_app.core.slugs import free_slug
from tenant_app.definition.messages import Message
from tenant_app.tenants import capabilities, organizations
from tenant_app.tenants.access import Access
from tenant_app.tenants.models import Plan, Tenant

READ_PLAN = Permission("plan.read", ADMINS, tenant_wide=True)
CHANGE_PLAN = Permission("plan.change", ADMINS, tenant_wide=True, needs=READ_PLAN)

capabilities.register(
    "plan",
    capabilities.Kind(
        "plan",
        Message("Plan"),
        None,
        READ_PLAN,
        CHANGE_PLAN,
        None,
        Message("Only for members of the head office."),
    ),
)


def listing() -> Sequence[Plan]:
    return db.session.scalars(sa.select(Plan).order_by(Plan.monthly_price.nulls_last(), Plan.name)).all()


def of(tenant: Tenant) -> Plan:
    return db.session.scalars(sa.select(Plan).filter_by(key=tenant.plan)).one()


def choose(access: Access, key: str) -> None:
    """A smaller one deletes nothing. What is over its limits cannot grow."""
    plan = found(next((plan for plan in listing() if plan.key == key), None))
    if not plan.self_service:
        raise Forbidden(Message("To move to this plan, ask whoever runs Sidework for you."))
    access.tenant.plan = plan.key


def save(plan: Plan | None, limits: Mapping[str, int | None], **terms: Any) -> None:
    """Change a plan, or with None add one. Only the system tenant may. A limit of None is no limit."""
    organizations.lock_tenant()
    plan = plan or Plan(key=free_slug(terms["name"], (one.key for one in listing()), "plan"), limits={})
    plan.limits = {name: most for name, most in (plan.limits | dict(limits)).items() if most is not None}
    for name, value in terms.items():
        setattr(plan, name, value)
    store(plan)
