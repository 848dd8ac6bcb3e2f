"""Erase personal values from the change log, and delete users to whom nothing refers.

The log's entries are never changed. Only their old and new values, in a table of their own, are deleted.
Another table lists the entries whose actor is not to be named.
"""

import enum
import uuid
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB, insert
from sqlalchemy.orm import aliased

from tenant_app.core.db import scope
from tenant_app.core.db.database import db
from tenant_app.organizations.accounts.models import ApiToken, Identity, User
from tenant_app.recordkeeping.audit.models import ChangedValue, ChangeLogEntry, ErasedPerson, HiddenActor


class ErasureReason(enum.StrEnum):
    """Says why answers were erased: their retention ended, an admin asked, or a person was erased."""

    RETENTION = "retention"
    REQUEST = "request"
    PERSON = "person"
    SUBJECT = "subject"
    """The answer was not marked as personal, but named the subject of an anonymized submission."""


def forget_values(row_ids: Collection[uuid.UUID], fields: Collection[str]) -> None:
    """Erase every value that these fields of these rows have held. The log still says that they changed."""
    _forget(ChangeLogEntry.row_id.in_(row_ids), ChangedValue.field.in_(fields))


def forget_answers(submission_ids: Collection[uuid.UUID], *, but: Collection[str]) -> None:
    """Erase the logged answers of these submissions, except those to the questions in `but`.

    Naming what stays also catches the questions that only an earlier version of a profile asked.
    """
    kept = [f"answers.{key}" for key in but]
    is_answer = sa.and_(ChangedValue.field.startswith("answers."), ChangedValue.field.not_in(kept))
    _forget(ChangeLogEntry.row_id.in_(submission_ids), is_answer)


def forget_rows(row_ids: Collection[uuid.UUID]) -> None:
    """Erase every logged value of these rows and their parts, except when they went to the trash."""
    for column in (ChangeLogEntry.row_id, ChangeLogEntry.part_of_id):
        _forget(column.in_(row_ids), ChangedValue.field != "deleted_at")


def forget_mentions(texts: Collection[str], *, but: sa.Select[uuid.UUID]) -> None:
    """Erase each logged value that is, or holds, one of these strings, except for the rows in `but`.

    The parts of those rows are spared too. The strings must be in lower case.
    """
    is_spared = sa.or_(ChangeLogEntry.row_id.in_(but), ChangeLogEntry.part_of_id.in_(but))
    _forget(is_spared.is_not(True), _holds_any(texts))


def forget_mentions_within(row_id: uuid.UUID, text: str) -> None:
    """Do as `forget_mentions` does, but only in the history of one row and its parts."""
    _forget(_is_within(row_id), _holds_any([text]))


def forget_texts(table_name: str, is_unwanted: Callable[[str], bool]) -> None:
    """Erase the logged values of one small table for which the test holds. It is given each as text."""
    db.session.flush()
    query = sa.select(ChangedValue).join(ChangeLogEntry).where(ChangeLogEntry.table_name == table_name)
    for value in db.session.scalars(query).all():
        if is_unwanted(f"{value.old} {value.new}"):
            db.session.delete(value)


def hide_actor(row_id: uuid.UUID, user_id: uuid.UUID, *conditions: sa.ColumnElement[bool]) -> None:
    """Stop naming this user as the actor in the history of one row and its parts."""
    entries = sa.select(ChangeLogEntry.tenant_id, ChangeLogEntry.id).where(
        _is_within(row_id), ChangeLogEntry.actor_id == user_id, *conditions
    )
    db.session.execute(
        insert(HiddenActor).from_select(["tenant_id", "change_id"], entries).on_conflict_do_nothing()
    )


def _is_within(row_id: uuid.UUID) -> sa.ColumnElement[bool]:
    return sa.or_(ChangeLogEntry.row_id == row_id, ChangeLogEntry.part_of_id == row_id)


def _holds_any(texts: Collection[str]) -> sa.ColumnElement[bool]:
    # The values are JSON, so searching for the text in quotes matches only a whole string.
    both = sa.func.lower(sa.func.concat(ChangedValue.old, ChangedValue.new))
    return sa.or_(sa.false(), *(sa.func.strpos(both, f'"{text}"') > 0 for text in texts))


def _forget(changes: sa.ColumnElement[bool], values: sa.ColumnElement[bool]) -> None:
    # Erasing a value from its own row logs it one last time. Flush, so that this deletes that copy too.
    db.session.flush()
    of_changes = ChangedValue.change_id.in_(sa.select(ChangeLogEntry.id).where(changes))
    db.session.execute(
        sa.delete(ChangedValue).where(of_changes, values).execution_options(synchronize_session=False)
    )


def log_erased_answers(erased: Mapping[uuid.UUID, Collection[str]], reason: ErasureReason) -> None:
    """Add a log entry for each erased answer. `erased` has question keys by submission id."""
    rows = [
        {"id": str(submission_id), "field": f"answers.{key}"}
        for submission_id, keys in erased.items()
        for key in sorted(keys)
    ]
    if rows:
        db.session.execute(sa.select(sa.func.log_erasure(sa.literal(rows, JSONB), reason.value)))


def erased_user_id(stand_in_id: uuid.UUID) -> uuid.UUID | None:
    """Return the id of the erased user whom this stand-in replaced."""
    return db.session.scalar(sa.select(ErasedPerson.user_id).filter_by(stand_in_id=stand_in_id))


def was_person_erased(either_id: uuid.UUID) -> bool:
    """Return whether this was the id of an erased person's user, or of one of their directory records."""
    # An erasure keeps no record's id. The log has its deletion, and then an erasure by the same admin.
    erasure = aliased(ChangeLogEntry)
    as_record = sa.exists().where(
        ChangeLogEntry.row_id == either_id,
        ChangeLogEntry.table_name == "people",
        ChangeLogEntry.action == "delete",
        erasure.row_id.in_(sa.select(ErasedPerson.id)),
        erasure.actor_id == ChangeLogEntry.actor_id,
        erasure.id > ChangeLogEntry.id,
    )
    as_user = sa.exists().where(ErasedPerson.user_id == either_id)
    return bool(db.session.scalar(sa.select(as_user | as_record)))


def delete_users(user_ids: Collection[uuid.UUID]) -> int:
    """Delete those of the users to whom no tenant refers, with their credentials. Return how many."""
    deleted = []
    with scope.across_tenants("users and their log belong to no tenant"):
        for user_id in user_ids:
            parts = (sa.select(model.id).filter_by(user_id=user_id) for model in (Identity, ApiToken))
            credential_ids = db.session.scalars(sa.union_all(*parts)).all()
            # A foreign key refuses the delete while any row refers to the user. The savepoint skips them.
            with suppress(sa.exc.IntegrityError), db.session.begin_nested():
                db.session.execute(sa.delete(User).filter_by(id=user_id))
                forget_rows([user_id, *credential_ids])
                deleted.append(user_id)
    return len(deleted)
