"""Which tables hold personal data, and how it is exported and erased.

Each area declares its tables in its `personal_data.py`. A test fails for a table that none has declared.
"""

import uuid
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from tenant_app.core.database import Base
from tenant_app.definition.messages import Message


@dataclass(frozen=True)
class Someone:
    """One human being, as the tenant in scope knows them: a member, records among its people, or both."""

    name: str
    user_id: uuid.UUID | None
    person_ids: frozenset[uuid.UUID]
    """With the duplicates that were merged into one of their records."""
    record_id: uuid.UUID | None
    """One that is no such duplicate."""
    known_as: frozenset[str]
    """Their names, addresses and phone numbers, folded."""
    is_still_named: bool = False
    """Whether a held submission needs their name to outlast their erasure."""

    def is_user(self, column: Any) -> sa.ColumnElement[bool]:
        return sa.and_(column == self.user_id) if self.user_id else sa.false()


@dataclass(frozen=True)
class Wipe:
    """Answers that have just been taken out of submissions to one form. Every copy must follow."""

    form_id: uuid.UUID
    ids: Collection[uuid.UUID]
    keys: frozenset[str]
    is_whole: bool = True
    """Whether notes and files go too, which may repeat anything. False when only a name is taken out."""
    is_deletion: bool = False
    """Whether the submissions themselves are about to go."""


@dataclass(frozen=True)
class Holding:
    model: type[Base]
    what: Message | None = None
    """The personal data in it, as admins are told. None if it has none, or only the ids of who acted."""
    whose: Callable[[Someone], sa.ColumnElement[bool]] | None = None
    """The rows about someone. They are exported for them and, unless there is `erase`, deleted with them."""
    erase: Callable[[Someone], object] | None = None
    wipe: Callable[[Wipe], object] | None = None
    secret: tuple[str, ...] = ()
    """Columns that no export has."""
    for_admins: tuple[str, ...] | bool = False
    """The columns that are left out of someone's own export, or True for whole rows."""
    is_derived: bool = False
    """Whether it is made from other tables, or is work under way, and so is left out of exports."""
    folders: tuple[str, ...] = ()
    """Of the file store, in which each file's name begins with the id of a row."""
    is_free: bool = False

    @property
    def table(self) -> sa.Table:
        return Base.metadata.tables[self.model.__tablename__]


def stays(_: Someone) -> None:
    """For `erase`, where rows only point at a user, and so are kept under a stand-in."""


HOLDINGS: dict[str, Holding] = {}


def register(*holdings: Holding) -> None:
    HOLDINGS.update({holding.table.name: holding for holding in holdings})


def free(*models: type[Base]) -> None:
    """These hold no personal data."""
    register(*(Holding(model, is_free=True) for model in models))


def only_credits(*models: type[Base]) -> None:
    """These only point at users who acted. Erasing a user points them at a nameless stand-in."""
    register(*(Holding(model) for model in models))


def holdings() -> list[Holding]:
    """Each before the tables that it points at."""
    return [HOLDINGS[table.name] for table in reversed(Base.metadata.sorted_tables) if table.name in HOLDINGS]
