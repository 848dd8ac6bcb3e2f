"""Declare the tenant tables in the inventory of personal data, and erase a person's memberships."""

import sqlalchemy as sa

from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import DataSubject, TableDeclaration
from tenant_app.core.db.database import db, now
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants.models import CustomRole, Membership, Plan, Sender, Tenant, Workspace


def _end_memberships(someone: DataSubject) -> None:
    """Delete the person's memberships, or only trash them if a legal hold needs their name.

    A tenant can see a user's name only while it has a membership for them, even a removed one.
    """
    for member in db.session.scalars(sa.select(Membership).where(someone.is_user(Membership.user_id))):
        if someone.is_still_named:
            member.deleted_at = member.deleted_at or now()
        else:
            db.session.delete(member)


DECLARATIONS = (
    *data_inventory.without_personal_data(Tenant, Plan, Sender, Workspace, CustomRole),
    TableDeclaration(
        Membership,
        Message("Who is or was a member, and in which role."),
        whose=lambda someone: someone.is_user(Membership.user_id),
        erase=_end_memberships,
    ),
)
