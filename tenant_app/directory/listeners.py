"""Give each invited member a record among the directory's people."""

import uuid

from tenant_app.core.db.database import db
from tenant_app.core.events import Subscriptions
from tenant_app.directory import people
from tenant_app.organizations.tenants.members import MEMBER_INVITED, MEMBER_JOINED
from tenant_app.organizations.tenants.models import Membership

subscriptions = Subscriptions()


@subscriptions.on(MEMBER_INVITED, name="list_new_member")
def list_new_member(membership_id: uuid.UUID, inviter_id: uuid.UUID) -> None:
    member = db.session.get(Membership, membership_id)
    if not member or member.deleted_at:
        return
    # The event also stands for a sign-in link, which is no reason to take a record out of the trash.
    if member.is_pending or not people.is_in_trash(member.workspace_id, member.user_id):
        people.for_user(member.workspace_id, member.user, member.name)


@subscriptions.on(MEMBER_JOINED, name="name_new_member")
def name_new_member(membership_id: uuid.UUID) -> None:
    """Fill in the name of a member who was invited by address alone, once they have joined."""
    if (member := db.session.get(Membership, membership_id)) and not member.deleted_at:
        person = people.for_user(member.workspace_id, member.user, member.name)
        if person.name == member.user.email:
            person.name = member.name
