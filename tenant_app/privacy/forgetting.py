"""Erasing a person from one organization: all of it in one transaction, or none."""

import dataclasses
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from tenant_app.accounts import users
from tenant_app.accounts.models import UserStatus
from tenant_app.actions.models import Action, Step
from tenant_app.audit import erasure
from tenant_app.audit.models import Erased
from tenant_app.core import inventory, language
from tenant_app.core.database import Audited, Base, db, store
from tenant_app.core.inventory import Someone
from tenant_app.core.refusals import Conflict, Forbidden, Refusal
from tenant_app.definition.messages import Message
from tenant_app.privacy import people
from tenant_app.submissions import erasing, holds, search
from tenant_app.submissions.forgetting import Fates
from tenant_app.submissions.models import IS_SENT, Submission
from tenant_app.tenants import organizations
from tenant_app.tenants.access import Access, reachable

BATCH = 500


@dataclass(frozen=True)
class Preview:
    fates: Fates
    records: int
    memberships: int
    obstacle: Refusal | None


def preview(access: Access, someone: Someone) -> Preview:
    standing = [one for one in people.memberships(someone.user_id) if not one.deleted_at]
    return Preview(_fates(someone), len(someone.person_ids), len(standing), _obstacle(access, someone))


def _obstacle(access: Access, someone: Someone) -> Refusal | None:
    """Nobody erases themselves, so the last owner always remains."""
    if someone.user_id == access.user.id:
        return Conflict(Message("You cannot erase yourself. Ask another owner or admin."))
    ranks = [one.tenant_role for one in reachable(access.user, access.workspace.id)]
    theirs = (one.role for one in people.memberships(someone.user_id) if not one.deleted_at)
    if not ranks or not ranks[0] or any(role.outranks(ranks[0]) for role in theirs):
        return Forbidden(Message("Only an owner can erase an owner."))
    return holds.Held(Message("This person is under a legal hold.")) if holds.on_person(someone) else None


def erase(access: Access, someone: Someone) -> Fates:
    holds.take_turn()
    organizations.lock_tenant()
    if obstacle := _obstacle(access, someone):
        raise obstacle
    fates = _fates(someone)
    someone = dataclasses.replace(someone, is_still_named=bool(fates.held))
    has_joined = any(
        not one.is_pending or one.user.status is UserStatus.INVITED
        for one in people.memberships(someone.user_id)
    )
    rows = _rows_of(someone)
    for holding in inventory.holdings():
        if holding.erase:
            holding.erase(someone)
        elif holding.whose:
            db.session.execute(sa.delete(holding.model).where(holding.whose(someone)))
        db.session.flush()
    with language.speaking(access.tenant.language):
        stand_in_id = someone.user_id and users.stand_in().id
        store(Erased(user_id=someone.user_id, stand_in_id=stand_in_id))
        if someone.user_id and stand_in_id:
            _replace(someone.user_id, stand_in_id, fates)
            _search_without_their_name(stand_in_id)
    erasure.forget_rows(rows)
    traces = [
        *map(str, filter(None, [someone.user_id, *someone.person_ids])),
        *(one for one in someone.known_as if "@" in one),
    ]
    erasure.forget_mentions(traces, but=holds.held_ids())
    if someone.user_id and has_joined:
        erasure.delete_users([someone.user_id])
    return fates


def _rows_of(someone: Someone) -> list[uuid.UUID]:
    """Those that go with them, and whose earlier values the change log has."""
    theirs = (
        sa.select(one.table.c.id).where(one.whose(someone))
        for one in inventory.holdings()
        if one.whose and one.erase is not inventory.stays and issubclass(one.model, Audited)
    )
    return list(db.session.scalars(sa.union_all(*theirs)))


def _pointers() -> Iterator[tuple[sa.Column[Any], sa.ColumnElement[Any] | None]]:
    """Each column that credits a user, and the id of the submission that its row is part of."""
    for table in Base.metadata.sorted_tables:
        whole: sa.ColumnElement[Any] | None = table.c.get(
            "id" if table.name == "submissions" else "submission_id"
        )
        if table is Step.__table__:
            whole = sa.select(Action.submission_id).where(Action.id == Step.action_id).scalar_subquery()
        # Where one of their own is left, it is for a held submission, and must go on naming them.
        if "tenant_id" in table.c and table.name not in ("memberships", "people", "erasures"):
            yield from ((key.parent, whole) for key in table.foreign_keys if key.column.table.name == "users")


def _fates(someone: Someone) -> Fates:
    """With the held submissions in which they only acted, as on a corrective action."""
    fates, held = Fates.of(someone), holds.held_ids()
    acted = (
        sa.select(whole).select_from(column.table).where(someone.is_user(column), whole.in_(held))
        for column, whole in _pointers()
        if whole is not None and column.table.name != "notices"
    )
    fates.held.update(db.session.scalars(sa.union(*acted)))
    return fates


def _replace(user_id: uuid.UUID, stand_in_id: uuid.UUID, fates: Fates) -> None:
    """Point all that they did at the stand-in, except in held submissions."""
    for column, whole in _pointers():
        change = sa.update(column.table).where(column == user_id).values({column: stand_in_id})
        db.session.execute(change if whole is None else change.where(whole.in_(fates.held).is_not(True)))


def _search_without_their_name(stand_in_id: uuid.UUID) -> None:
    after = uuid.UUID(int=0)
    while batch := erasing.locked(
        Submission.author_id == stand_in_id, IS_SENT, Submission.id > after, most=BATCH
    ):
        search.index(batch)
        after = batch[-1].id
