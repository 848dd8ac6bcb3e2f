"""Records which tables hold personal data, and how each is exported and erased.

Each package declares its tables in its `personal_data.py`, and the privacy features work from that list. A
test fails for a table that no package has declared.
"""

import uuid
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from tenant_app.core.db.database import Base
from tenant_app.definition.messages import Message
from tenant_app.definition.registry import Registry


@dataclass(frozen=True)
class DataSubject:
    """The person whose data is to be exported or erased.

    The tenant in scope may know them as a member, as records among its people, or as both.
    """

    name: str
    user_id: uuid.UUID | None
    person_ids: frozenset[uuid.UUID]
    """Their records in the directory, with the duplicates that were merged into those."""
    record_id: uuid.UUID | None
    """One of those records that is not a merged duplicate."""
    known_as: frozenset[str]
    """Their names, addresses and phone numbers, with case and accents folded."""
    is_still_named: bool = False
    """Whether a held submission needs their name to outlast their erasure."""

    def is_user(self, column: Any) -> sa.ColumnElement[bool]:
        """Return an SQL condition that the column points at their user. It is false if they have none."""
        return sa.and_(column == self.user_id) if self.user_id else sa.false()


@dataclass(frozen=True)
class AnswerWipe:
    """Describes answers that have just been erased from one form's submissions.

    Each table that keeps copies of answers is handed this, and must erase its own.
    """

    form_id: uuid.UUID
    ids: Collection[uuid.UUID]
    keys: frozenset[str]
    is_whole: bool = True
    """Whether notes and files go too, which may repeat anything. False when only a name is taken out."""
    is_deletion: bool = False
    """Whether the submissions themselves are about to go."""


@dataclass(frozen=True)
class TableDeclaration:
    """Declares what personal data one table holds, and how to export and erase it."""

    model: type[Base]
    what: Message | None = None
    """The personal data in it, as admins are told. None if it has none, or only the ids of who acted."""
    whose: Callable[[DataSubject], sa.ColumnElement[bool]] | None = None
    """Selects the rows about someone. They are exported for them and, unless there is `erase`, deleted."""
    erase: Callable[[DataSubject], object] | None = None
    """Erases someone from the table, in place of deleting their rows."""
    wipe: Callable[[AnswerWipe], object] | None = None
    """Erases the table's copies of answers."""
    secret: tuple[str, ...] = ()
    """The columns that are left out of every export."""
    for_admins: tuple[str, ...] | bool = False
    """The columns that are left out of someone's own export, or True for whole rows."""
    is_derived: bool = False
    """Whether it is made from other tables, or is work under way, and so is left out of exports."""
    folders: tuple[str, ...] = ()
    """The table's folders in the file store. Each file's name there begins with the id of a row."""
    is_free: bool = False
    """Whether the table holds no personal data at all."""

    @property
    def table(self) -> sa.Table:
        return Base.metadata.tables[self.model.__tablename__]


def keep_rows(_: DataSubject) -> None:
    """Erase nothing. Use this as `erase` where rows only point at a user, and are kept under a stand-in."""


DECLARATIONS: Registry[str, TableDeclaration] = Registry("declarations of personal data")


def register(*holdings: TableDeclaration) -> None:
    """Add the declarations of a package's `personal_data.py` to the inventory."""
    for declaration in holdings:
        DECLARATIONS.add(declaration.table.name, declaration)


def without_personal_data(*models: type[Base]) -> list[TableDeclaration]:
    """Declare that these tables hold no personal data."""
    return [TableDeclaration(model, is_free=True) for model in models]


def with_user_references(*models: type[Base]) -> list[TableDeclaration]:
    """Declare that these tables only point at users who acted.

    Erasing a user points those rows at a nameless stand-in.
    """
    return [TableDeclaration(model) for model in models]


def declarations() -> list[TableDeclaration]:
    """Return every declaration, each before those of the tables that its table points at."""
    return [
        DECLARATIONS[table.name]
        for table in reversed(Base.metadata.sorted_tables)
        if table.name in DECLARATIONS
    ]
