"""Look up the present names of the users and the records that the change log mentions by id."""

import datetime as dt
import uuid
from collections.abc import Iterable
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from tenant_app.admin.changelog.logged_tables import LOGGED_TABLES, REFERENCED_TABLES, LoggedTable
from tenant_app.core import language
from tenant_app.core.db import scope
from tenant_app.core.db.database import db
from tenant_app.definition.text import pick
from tenant_app.organizations.accounts.models import ANONYMIZED_USER, ANONYMIZED_USER_ID, DELETED_USER, User
from tenant_app.organizations.tenants.models import Membership
from tenant_app.recordkeeping.audit.models import KNOWN_ACTOR, ChangeLogEntry, ErasedPerson


class RowNames:
    """Finds and caches names for one request. An erased user is never named."""

    def __init__(self) -> None:
        self._rows: dict[tuple[str, uuid.UUID], Any] = {}
        members = db.session.scalars(sa.select(Membership).options(joinedload(Membership.user)))
        # Invitations come first, so that a user's real name replaces the one that an inviter typed.
        ordered = sorted(members, key=lambda member: not member.is_pending)
        self.users = {member.user_id: member.name for member in ordered}
        """The name of everyone who is or was a member, or was invited, by user id."""
        erased = db.session.scalars(sa.select(ErasedPerson).order_by(ErasedPerson.created_at)).all()
        self._erased = {person.user_id: person.created_at for person in erased if person.user_id}
        self.users |= {person.stand_in_id: str(DELETED_USER) for person in erased if person.stand_in_id}
        self.users[ANONYMIZED_USER_ID] = str(ANONYMIZED_USER)

    def was_erased(self, user_id: uuid.UUID | None, since: dt.datetime) -> bool:
        """Return whether the user was erased at or after `since`.

        Someone who comes back after an erasure is named in their new entries, but not in the old.
        """
        return user_id is not None and user_id in self._erased and since <= self._erased[user_id]

    @property
    def as_actor(self) -> sa.ColumnElement[Any]:
        """Return SQL for an entry's actor, or NULL if they are not named, so that no search finds them."""
        return self._unless_erased(KNOWN_ACTOR)

    @property
    def as_asker(self) -> sa.ColumnElement[Any]:
        """Do as `as_actor` does, for whoever asked for an entry's change."""
        return self._unless_erased(ChangeLogEntry.asked_by_id.expression)

    def _unless_erased(self, user_id: sa.ColumnElement[Any]) -> sa.ColumnElement[Any]:
        was_erased = sa.exists().where(
            ErasedPerson.user_id == user_id, ErasedPerson.created_at >= ChangeLogEntry.at
        )
        return sa.case((~was_erased, user_id)) if self._erased else user_id

    def load_non_members(self, user_ids: Iterable[uuid.UUID | None]) -> None:
        """Load the names of any users, members or not. The platform's own log covers every user."""
        with scope.across_tenants("users are logged under the system tenant, of which few are members"):
            found = db.session.scalars(sa.select(User).where(User.id.in_({*user_ids} - {None})))
            self.users |= {user.id: user.display_name for user in found}

    def load(self, kind: LoggedTable, row_ids: Iterable[uuid.UUID]) -> None:
        """Load these rows in one query, so that `row` and `of` need none for them."""
        if wanted := {row_id for row_id in row_ids if (kind.name, row_id) not in self._rows}:
            found = {
                row.id: row
                for row in db.session.scalars(sa.select(kind.model).where(kind.model.id.in_(wanted)))
            }
            self._rows |= {(kind.name, row_id): found.get(row_id) for row_id in wanted}

    def row(self, kind: LoggedTable, row_id: uuid.UUID) -> Any:
        """Return a row, or None if it has been deleted for good."""
        self.load(kind, [row_id])
        return self._rows[kind.name, row_id]

    def of_parent(self, row_id: uuid.UUID | None) -> str:
        """Return the name of the form or the document with this id, to which an entry's row belongs."""
        return self.of(LOGGED_TABLES["forms"], row_id) or self.of(LOGGED_TABLES["documents"], row_id)

    def of(self, kind: LoggedTable, row_id: uuid.UUID | None) -> str:
        """Return a row's name, or "" if it has none or is gone."""
        if kind is LOGGED_TABLES["users"] and row_id:
            return self.users.get(row_id, "")
        if not row_id or not kind.title or not (row := self.row(kind, row_id)):
            return ""
        if isinstance(kind.title, str):
            return self.of(REFERENCED_TABLES[kind.title], getattr(row, kind.title))
        return pick(kind.title(row), language.preferred())
