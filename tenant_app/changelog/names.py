"""What the rows that a page of the log mentions are called now."""

import datetime as dt
import uuid
from collections.abc import Iterable
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from tenant_app.accounts.models import DELETED_USER, User
from tenant_app.audit.models import Change, Erased
from tenant_app.changelog.kinds import KINDS, POINTS_AT, Kind
from tenant_app.core import language, scope
from tenant_app.core.database import db
from tenant_app.definition.text import pick
from tenant_app.tenants.models import Membership


class Names:
    def __init__(self) -> None:
        self._rows: dict[tuple[str, uuid.UUID], Any] = {}
        members = db.session.scalars(sa.select(Membership).options(joinedload(Membership.user)))
        self.users = {one.user_id: one.name for one in sorted(members, key=lambda one: not one.is_pending)}
        """Of everyone who is or was a member, or was invited."""
        erased = db.session.scalars(sa.select(Erased).order_by(Erased.created_at)).all()
        self._erased = {one.user_id: one.created_at for one in erased if one.user_id}
        self.users |= {one.stand_in_id: str(DELETED_USER) for one in erased if one.stand_in_id}

    def was_erased(self, user_id: uuid.UUID | None, since: dt.datetime) -> bool:
        """Someone who comes back is not given their old entries."""
        return user_id is not None and user_id in self._erased and since <= self._erased[user_id]

    @property
    def as_actor(self) -> sa.ColumnElement[Any]:
        """Who made an entry, for a search, which must not find an erased user by name either."""
        was_erased = sa.exists().where(Erased.user_id == Change.actor_id, Erased.created_at >= Change.at)
        return sa.case((~was_erased, Change.actor_id)) if self._erased else Change.actor_id.expression

    def load_strangers(self, user_ids: Iterable[uuid.UUID | None]) -> None:
        """For the platform's own log, which is about every user."""
        with scope.across_tenants("users are logged under the system tenant, of which few are members"):
            found = db.session.scalars(sa.select(User).where(User.id.in_({*user_ids} - {None})))
            self.users |= {user.id: user.display_name for user in found}

    def load(self, kind: Kind, row_ids: Iterable[uuid.UUID]) -> None:
        """Saves a query for each."""
        if wanted := {row_id for row_id in row_ids if (kind.name, row_id) not in self._rows}:
            found = {
                row.id: row
                for row in db.session.scalars(sa.select(kind.model).where(kind.model.id.in_(wanted)))
            }
            self._rows |= {(kind.name, row_id): found.get(row_id) for row_id in wanted}

    def row(self, kind: Kind, row_id: uuid.UUID) -> Any:
        """None if it has been deleted for good."""
        self.load(kind, [row_id])
        return self._rows[kind.name, row_id]

    def of_whole(self, row_id: uuid.UUID | None) -> str:
        """Of the form or the document that something is part of."""
        return self.of(KINDS["forms"], row_id) or self.of(KINDS["documents"], row_id)

    def of(self, kind: Kind, row_id: uuid.UUID | None) -> str:
        if kind is KINDS["users"] and row_id:
            return self.users.get(row_id, "")
        if not row_id or not kind.title or not (row := self.row(kind, row_id)):
            return ""
        if isinstance(kind.title, str):
            return self.of(POINTS_AT[kind.title], getattr(row, kind.title))
        return pick(kind.title(row), language.wanted())
