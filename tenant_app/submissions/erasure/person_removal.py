"""Erase one person from submissions: delete their own, anonymize those about them, and unname the rest."""

import uuid
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Self

import sqlalchemy as sa

from tenant_app.core.data_inventory import DataSubject
from tenant_app.core.db.database import db
from tenant_app.forms.models import FormVersion
from tenant_app.recordkeeping.audit.log_erasure import ErasureReason
from tenant_app.recordkeeping.audit.models import KNOWN_ACTOR, ChangeLogEntry
from tenant_app.submissions import signatures
from tenant_app.submissions.erasure import answer_erasure, legal_holds, person_mentions
from tenant_app.submissions.models import (
    IS_SENT,
    AnswerMark,
    HistoryRecord,
    Respondents,
    SectionRecord,
    Signature,
    Submission,
)
from tenant_app.submissions.reading import pdf_requests

Ids = set[uuid.UUID]


def is_about(someone: DataSubject) -> sa.ColumnElement[bool]:
    """Match the submissions that are about this person."""
    return Submission.subject_id.in_(someone.person_ids)


def _mentions(column: Any, someone: DataSubject) -> sa.ColumnElement[bool]:
    """Match JSON that holds the person's id, as a person field's answer does beside the name."""
    text = sa.cast(column, sa.Text)
    return sa.or_(sa.false(), *(sa.func.strpos(text, str(person_id)) > 0 for person_id in someone.person_ids))


def _signed_by(someone: DataSubject) -> sa.ColumnElement[bool]:
    # A signature keeps only its signer's name. The change log knows which user it was.
    made = sa.select(ChangeLogEntry.row_id).filter_by(table_name="signatures", action="insert")
    return Signature.id.in_(made.where(someone.is_user(KNOWN_ACTOR)))


def _took_part(someone: DataSubject) -> sa.ColumnElement[bool]:
    parts = (
        (
            HistoryRecord,
            someone.is_user(HistoryRecord.by_id)
            | someone.is_user(HistoryRecord.to_id)
            | _mentions(HistoryRecord.changes, someone),
        ),
        (AnswerMark, someone.is_user(AnswerMark.by_id) | _mentions(AnswerMark.answer, someone)),
        (
            SectionRecord,
            someone.is_user(SectionRecord.assignee_id) | someone.is_user(SectionRecord.witness_id),
        ),
        (Signature, _signed_by(someone)),
    )
    return sa.or_(
        someone.is_user(Submission.delegate_id),
        _mentions(Submission.answers, someone),
        *(Submission.id.in_(sa.select(model.submission_id).where(condition)) for model, condition in parts),
    )


@dataclass(frozen=True)
class ErasurePlan:
    """The ids of all submissions that have to do with someone, sorted by what erasing them does to each."""

    held: Ids
    deleted: Ids
    """Their profiles, and the drafts and tests by them or about them."""
    anonymized: Ids
    unnamed: Ids
    """Those that they wrote, took part in or are named in. These lose only their name."""

    @classmethod
    def of(cls, someone: DataSubject) -> Self:
        about, wrote = is_about(someone).is_(True), someone.is_user(Submission.author_id).is_(True)
        is_profile = Submission.version.has(FormVersion.definition["purpose"].astext == "profile")
        fate = sa.case(
            (legal_holds.IS_HELD, "held"),
            (sa.or_(about & is_profile, (about | wrote) & ~IS_SENT), "deleted"),
            (about, "anonymized"),
            else_="unnamed",
        )
        found = cls(set(), set(), set(), set())
        for submission_id, name in db.session.execute(
            sa.select(Submission.id, fate).where(sa.or_(about, wrote, _took_part(someone)))
        ):
            getattr(found, name).add(submission_id)
        # A draft has no subject until it is sent.
        for draft in db.session.scalars(sa.select(Submission).where(id_in(found.unnamed), ~IS_SENT)):
            if person_mentions.names_person(
                draft.answers.get(draft.questionnaire.definition.subject_key or ""), someone
            ):
                found.unnamed.remove(draft.id)
                found.deleted.add(draft.id)
        return found


def id_in(ids: Collection[uuid.UUID]) -> sa.ColumnElement[bool]:
    """Match these ids, passed as one parameter however many there are."""
    return Submission.id == sa.any_(sa.literal(list(ids), sa.ARRAY(sa.Uuid)))


def erase(someone: DataSubject) -> None:
    """Erase the person from every submission that is not under a legal hold."""
    plan = ErasurePlan.of(someone)
    answer_erasure.delete(answer_erasure.lock_where(id_in(plan.deleted)))
    for submission in answer_erasure.lock_where(id_in(plan.anonymized)):
        definition = submission.questionnaire.definition
        copied = {key for key, tie in definition.ties.items() if tie.target.record == "person"}
        copied |= {definition.subject_key} if definition.subject_key else set()
        answer_erasure.anonymize(
            [submission], ErasureReason.PERSON, copied | person_mentions.keys_naming(submission, someone)
        )
        answer_erasure.forget_subjects([submission])
    signed = _unsign(someone, plan.unnamed)
    for submission in answer_erasure.lock_where(id_in(plan.unnamed)):
        if keys := person_mentions.keys_naming(submission, someone) | signed.get(submission.id, set()):
            answer_erasure.erase_answers(submission, keys, ErasureReason.PERSON)
    person_mentions.forget_earlier_answers(someone, plan.anonymized | plan.unnamed)
    # The locks above have waited for any PDF of these that a worker was making.
    pdf_requests.delete_for(plan.unnamed)


def _unsign(someone: DataSubject, ids: Ids) -> dict[uuid.UUID, set[str]]:
    """Take the person's name off their void signatures. Return the keys of their others, by submission."""
    standing: dict[uuid.UUID, set[str]] = {}
    for signature in db.session.scalars(sa.select(Signature).where(_signed_by(someone))):
        if signature.submission_id in ids and signature.voided_at:
            signatures.forget_signer(signature)
        elif signature.submission_id in ids:
            standing.setdefault(signature.submission_id, set()).add(signature.key)
    return standing


def replace_in_respondents(someone: DataSubject) -> None:
    """Swap the person's id for a random one in each anonymous form's respondents, so they still count."""
    query = sa.select(Respondents).where(Respondents.user_ids.contains([str(someone.user_id)]))
    for row in db.session.scalars(query.with_for_update()):
        row.user_ids = sorted({*row.user_ids, str(uuid.uuid4())} - {str(someone.user_id)})
