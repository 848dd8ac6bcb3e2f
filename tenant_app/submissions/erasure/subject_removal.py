"""Take the person whom a submission was about off the record of who did what to it.

Erasing the answer that names them is not enough, since they may have sent or signed a section of their own.
What they did stays, credited to one nameless user. Their other work keeps their name. An author stays the
author, which a signature's seal covers, and is only taken off the sections that were for the subject.
"""

import uuid
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import aliased

from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import DataSubject, SubjectUnlink
from tenant_app.core.db.database import Base, db
from tenant_app.definition.text import folded, single_line
from tenant_app.directory.models import Person
from tenant_app.organizations.accounts import users
from tenant_app.organizations.accounts.models import ANONYMIZED_USER_ID, User
from tenant_app.recordkeeping.audit import log_erasure
from tenant_app.recordkeeping.audit.models import ChangeLogEntry
from tenant_app.submissions.erasure import legal_holds, person_mentions
from tenant_app.submissions.models import Act, HistoryRecord, SectionRecord, Signature, Submission

_NAMING_COLUMNS = ("name", "first_name", "last_name", "email", "phone")
"""The columns of a person's record that say who they are."""

_HandOver = aliased(HistoryRecord)
# Only the subject hands over a subject's section or takes it back. Whoever sends it without having been
# handed it is the subject too. So the history tells who they are, even once the submission no longer does.
_IS_BY_SUBJECT = sa.and_(
    HistoryRecord.act.in_([Act.SENT, Act.HANDED_OVER, Act.TAKEN_BACK]),
    HistoryRecord.by_id != ANONYMIZED_USER_ID,
    sa.exists().where(
        SectionRecord.submission_id == HistoryRecord.submission_id,
        SectionRecord.key == HistoryRecord.section,
        SectionRecord.for_subject,
    ),
    ~sa.exists().where(
        _HandOver.submission_id == HistoryRecord.submission_id,
        _HandOver.section == HistoryRecord.section,
        _HandOver.act == Act.HANDED_OVER,
        _HandOver.to_id == HistoryRecord.by_id,
    ),
)

STILL_NAMES_SUBJECT = sa.and_(
    Submission.anonymized_at.is_not(None),
    Submission.subject_id.is_(None),
    sa.exists().where(
        HistoryRecord.submission_id == Submission.id,
        _IS_BY_SUBJECT,
        HistoryRecord.by_id.not_in(legal_holds.HELD_USERS),
    ),
)
"""Matches the anonymized submissions whose history names their subject, unless that person is held."""


@dataclass(frozen=True)
class Subject:
    """The person whom one submission is about."""

    submission: Submission
    identity: DataSubject
    user_ids: frozenset[uuid.UUID]
    """Usually one. Their record may have been linked to another account since they sent their section."""

    def naming_keys(self) -> set[str]:
        """Return the keys of the answers that are just their name, address or number, or a part of that."""
        answers = self.submission.unread | self.submission.answers
        return person_mentions.keys_naming(self.submission, self.identity) | {
            key
            for key, tie in self.submission.questionnaire.definition.ties.items()
            if key in answers and tie.target.record == "person" and tie.target.column in _NAMING_COLUMNS
        }


def identify(submissions: Collection[Submission]) -> Iterator[Subject]:
    """Yield the subject of each of these submissions that is, or was, about a person."""
    senders: dict[uuid.UUID, set[uuid.UUID | None]] = defaultdict(set)
    query = sa.select(HistoryRecord.submission_id, HistoryRecord.by_id).where(
        HistoryRecord.submission_id.in_([submission.id for submission in submissions]), _IS_BY_SUBJECT
    )
    for submission_id, user_id in db.session.execute(query):
        senders[submission_id].add(user_id)
    for submission in submissions:
        user_ids = frozenset(filter(None, {submission.subject_user_id, *senders[submission.id]}))
        if submission.subject_id or user_ids:
            yield Subject(submission, _identity(submission.subject_id, user_ids), user_ids)


def _identity(record_id: uuid.UUID | None, user_ids: Collection[uuid.UUID]) -> DataSubject:
    is_theirs = sa.or_(Person.id == record_id, Person.user_id.in_(user_ids))
    records = db.session.scalars(sa.select(Person).where(is_theirs)).all()
    accounts = filter(None, (db.session.get(User, user_id) for user_id in user_ids))
    words = [text for user in accounts for text in (user.name, user.email)]
    words += [text for person in records for text in (person.name, person.email, person.phone)]
    return DataSubject(
        name="",
        user_id=None,
        person_ids=frozenset(person.id for person in records),
        record_id=record_id,
        known_as=frozenset(folded(single_line(text)) for text in words if text),
    )


def remove(subjects: Collection[Subject]) -> None:
    """Credit what these subjects did in their submissions to the nameless user, in every table."""
    if not subjects:
        return
    acted = [(subject.submission, user_id) for subject in subjects for user_id in subject.user_ids]
    unlink = SubjectUnlink(
        [subject.submission.id for subject in subjects],
        [(submission.id, user_id) for submission, user_id in acted if user_id != submission.author_id],
    )
    if acted:
        users.ensure_anonymized_user()
    for column in _user_columns() if unlink.users else ():
        _credit_nobody(column, unlink.is_subject(column.table.c.submission_id, column))
    for declaration in data_inventory.declarations():
        if declaration.unlink:
            declaration.unlink(unlink)
    # The change log comes last, because the changes above have logged their id once more.
    for submission, user_id in acted:
        if user_id == submission.author_id:
            _remove_from_own_sections(submission, user_id)
        else:
            log_erasure.hide_actor(submission.id, user_id)
            log_erasure.forget_mentions_within(submission.id, str(user_id))


def hide_in_log(submissions: Collection[Submission]) -> None:
    """Stop the change log from naming the subjects of submissions that are about to be deleted."""
    for subject in identify(submissions):
        for user_id in subject.user_ids - {subject.submission.author_id}:
            log_erasure.hide_actor(subject.submission.id, user_id)


def _user_columns() -> Iterator[sa.Column[Any]]:
    """Yield each column that refers to a user, in the tables whose rows belong to a submission."""
    for table in Base.metadata.tables.values():
        if "submission_id" in table.c:
            yield from (key.parent for key in table.foreign_keys if key.column.table.name == "users")


def _credit_nobody(column: sa.Column[Any], *conditions: sa.ColumnElement[bool]) -> None:
    db.session.execute(sa.update(column.table).where(*conditions).values({column: ANONYMIZED_USER_ID}))


def _remove_from_own_sections(submission: Submission, user_id: uuid.UUID) -> None:
    """Take an author off the sections that they filled in as the subject, which would give that away."""
    sections = [stage for stage in submission.stages.values() if stage.for_subject]
    fields = submission.questionnaire.definition.stages
    keys = {key for stage in sections for key in (stage.key, *(field.key for field in fields[stage.key]))}
    if not keys:
        return
    for column in _user_columns():
        row = column.table.c
        if (part := row.get("section", row.get("key"))) is not None:
            _credit_nobody(column, row.submission_id == submission.id, column == user_id, part.in_(keys))
    signatures = sa.select(Signature.id).filter_by(submission_id=submission.id).where(Signature.key.in_(keys))
    is_of_those_sections = sa.or_(
        ChangeLogEntry.row_id.in_([stage.id for stage in sections]),
        ChangeLogEntry.row_id.in_(signatures),
        ChangeLogEntry.fields.overlap([f"answers.{key}" for key in keys]),
    )
    log_erasure.hide_actor(submission.id, user_id, is_of_those_sections)
