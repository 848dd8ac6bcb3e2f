"""Records which tables hold personal data, and how each is exported and erased.

Each package declares its tables in its `personal_data.py`, and the privacy features work from that list. A
test fails for a table that no package has declared.
"""

import re
import uuid
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from tenant_app.core.db.database import Base
from tenant_app.definition.messages import Message
from tenant_app.definition.registry import Registry
from tenant_app.definition.text import folded

ERASED_NAME = "…"
"""Takes the place of a name in a label that stays, such as an alert's."""
_WORD = re.compile(r"\w+")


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
    own_words: frozenset[str] = frozenset()
    """The words of their names that are in nobody else's, folded. Each is enough to mean them."""

    def is_user(self, column: Any) -> sa.ColumnElement[bool]:
        """Return an SQL condition that the column points at their user. It is false if they have none."""
        return sa.and_(column == self.user_id) if self.user_id else sa.false()

    def is_named_in(self, text: str) -> bool:
        """Return whether a text has their name, address, number or id among its words."""
        return any(self._spans_in(text))

    def without_name(self, text: str) -> str:
        """Return a text with `ERASED_NAME` wherever it names them."""
        pieces, position = [], 0
        for start, end in self._spans_in(text):
            pieces += [text[position:start], ERASED_NAME]
            position = end
        return "".join([*pieces, text[position:]])

    def _spans_in(self, text: str) -> Iterator[tuple[int, int]]:
        """Yield where each mention starts and ends. Of two that start together, the longer counts."""
        ids = map(str, filter(None, [self.user_id, *self.person_ids]))
        phrases = [_WORD.findall(alias) for alias in (*self.known_as, *self.own_words, *ids)]
        matches = list(_WORD.finditer(text))
        words, index = [folded(match[0]) for match in matches], 0
        while index < len(words):
            lengths = (len(phrase) for phrase in phrases if words[index : index + len(phrase)] == phrase)
            if length := max(lengths, default=0):
                yield matches[index].start(), matches[index + length - 1].end()
            index += length or 1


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
class SubjectUnlink:
    """Describes submissions that no longer say which person they are about.

    Each table that could still lead from one of them to that person is handed this. Columns that refer to a
    user, beside a `submission_id`, have been dealt with.
    """

    ids: Collection[uuid.UUID]
    users: Collection[tuple[uuid.UUID, uuid.UUID]]
    """Pairs of a submission's id and its subject's user id, except where the subject is the author."""

    def is_subject(self, submission_id: Any, user_id: Any) -> sa.ColumnElement[bool]:
        """Return an SQL condition that the user is the one whom the submission was about."""
        return sa.tuple_(submission_id, user_id).in_(self.users)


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
    unlink: Callable[[SubjectUnlink], object] | None = None
    """Cuts the table's ties between submissions and the people whom they were about."""
    exported_as: tuple[sa.Label[Any], ...] = ()
    """Expressions that exports give in place of the columns of the same names."""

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
