"""Erase one person from submissions: delete their own, anonymize those about them, and unname the rest."""

import uuid
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Self

import sqlalchemy as sa

from tenant_app.audit import erasure
from tenant_app.audit.erasure import Reason
from tenant_app.audit.models import Change
from tenant_app.core.database import db
from tenant_app.core.inventory import Someone
from tenant_app.definition.text import folded, tidy
from tenant_app.forms.models import FormVersion
from tenant_app.submissions import erasing, holds, signatures
from tenant_app.submissions.models import IS_SENT, Entry, Mark, Respondents, Signature, Stage, Submission

Ids = set[uuid.UUID]


def is_about(someone: Someone) -> sa.ColumnElement[bool]:
    """Match the submissions that are about this person."""
    return Submission.subject_id.in_(someone.person_ids)


def _mentions(column: Any, someone: Someone) -> sa.ColumnElement[bool]:
    """Match JSON that holds the person's id, as a person field's answer does beside the name."""
    text = sa.cast(column, sa.Text)
    return sa.or_(sa.false(), *(sa.func.strpos(text, str(person_id)) > 0 for person_id in someone.person_ids))


def _signed_by(someone: Someone) -> sa.ColumnElement[bool]:
    # A signature keeps only its signer's name. The change log knows which user it was.
    made = sa.select(Change.row_id).filter_by(table_name="signatures", action="insert")
    return Signature.id.in_(made.where(someone.is_user(Change.actor_id)))


def _took_part(someone: Someone) -> sa.ColumnElement[bool]:
    parts = (
        (
            Entry,
            someone.is_user(Entry.by_id) | someone.is_user(Entry.to_id) | _mentions(Entry.changes, someone),
        ),
        (Mark, someone.is_user(Mark.by_id) | _mentions(Mark.answer, someone)),
        (Stage, someone.is_user(Stage.assignee_id) | someone.is_user(Stage.witness_id)),
        (Signature, _signed_by(someone)),
    )
    return sa.or_(
        someone.is_user(Submission.delegate_id),
        _mentions(Submission.answers, someone),
        *(Submission.id.in_(sa.select(model.submission_id).where(condition)) for model, condition in parts),
    )


@dataclass(frozen=True)
class Fates:
    """The ids of all submissions that have to do with someone, sorted by what erasing them does to each."""

    held: Ids
    deleted: Ids
    """Their profiles, and the drafts and tests by them or about them."""
    anonymized: Ids
    unnamed: Ids
    """Those that they wrote, took part in or are named in. These lose only their name."""

    @classmethod
    def of(cls, someone: Someone) -> Self:
        about, wrote = is_about(someone).is_(True), someone.is_user(Submission.author_id).is_(True)
        is_profile = Submission.version.has(FormVersion.definition["purpose"].astext == "profile")
        fate = sa.case(
            (holds.IS_HELD, "held"),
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
        for draft in db.session.scalars(sa.select(Submission).where(among(found.unnamed), ~IS_SENT)):
            if _names_person(draft.answers.get(draft.questionnaire.definition.subject_key or ""), someone):
                found.unnamed.remove(draft.id)
                found.deleted.add(draft.id)
        return found


def among(ids: Collection[uuid.UUID]) -> sa.ColumnElement[bool]:
    """Match these ids, passed as one parameter however many there are."""
    return Submission.id == sa.any_(sa.literal(list(ids), sa.ARRAY(sa.Uuid)))


def erase(someone: Someone) -> None:
    """Erase the person from every submission that is not under a legal hold."""
    plan = Fates.of(someone)
    erasing.delete(erasing.locked(among(plan.deleted)))
    for submission in erasing.locked(among(plan.anonymized)):
        definition = submission.questionnaire.definition
        copied = {key for key, tie in definition.ties.items() if tie.target.record == "person"}
        copied |= {definition.subject_key} if definition.subject_key else set()
        erasing.anonymize([submission], Reason.PERSON, copied | _keys_naming(submission, someone))
        erasing.forget_subjects([submission])
    signed = _unsign(someone, plan.unnamed)
    for submission in erasing.locked(among(plan.unnamed)):
        if keys := _keys_naming(submission, someone) | signed.get(submission.id, set()):
            erasing.erase_answers(submission, keys, Reason.PERSON)
    _forget_earlier_answers(someone, plan.anonymized | plan.unnamed)


def _names_person(answer: Any, someone: Someone) -> bool:
    """Return whether an answer picks the person from a list, or is just their name, address or number.

    A table never counts: a signature's seal covers it whole, and its other cells are not theirs to lose.
    """
    if isinstance(answer, str):
        return folded(tidy(answer)) in someone.known_as
    if isinstance(answer, list):
        return any(
            _names_person(part, someone) for part in answer if not isinstance(part, dict) or "id" in part
        )
    if isinstance(answer, dict) and "id" in answer:
        return answer["id"] in map(str, someone.person_ids)
    return isinstance(answer, dict) and _names_person(answer.get("name"), someone)


def _keys_naming(submission: Submission, someone: Someone) -> set[str]:
    return {
        key
        for key, answer in (submission.unread | submission.answers).items()
        if _names_person(answer, someone)
    }


def _unsign(someone: Someone, ids: Ids) -> dict[uuid.UUID, set[str]]:
    """Take the person's name off their void signatures. Return the keys of their others, by submission."""
    standing: dict[uuid.UUID, set[str]] = {}
    for signature in db.session.scalars(sa.select(Signature).where(_signed_by(someone))):
        if signature.submission_id in ids and signature.voided_at:
            signatures.forget_signer(signature)
        elif signature.submission_id in ids:
            standing.setdefault(signature.submission_id, set()).add(signature.key)
    return standing


def _forget_earlier_answers(someone: Someone, ids: Ids) -> None:
    """Erase the answers that named the person and have been replaced since."""
    wanted = sa.select(Submission.id).where(among(ids))
    for entry in db.session.scalars(
        sa.select(Entry).where(Entry.submission_id.in_(wanted), Entry.changes != {})
    ):
        if naming_keys := {
            key
            for key, pair in entry.changes.items()
            if any(_names_person(answer, someone) for answer in pair)
        }:
            entry.changes = {key: pair for key, pair in entry.changes.items() if key not in naming_keys}
            erasure.forget_values([entry.submission_id], [f"answers.{key}" for key in naming_keys])
    for mark in db.session.scalars(sa.select(Mark).where(Mark.submission_id.in_(wanted))):
        if _names_person(mark.answer, someone):
            db.session.delete(mark)
            erasure.forget_values([mark.submission_id], [f"answers.{mark.key}"])


def leave_respondents(someone: Someone) -> None:
    """Swap the person's id for a random one in each anonymous form's respondents, so they still count."""
    query = sa.select(Respondents).where(Respondents.user_ids.contains([str(someone.user_id)]))
    for row in db.session.scalars(query.with_for_update()):
        row.user_ids = sorted({*row.user_ids, str(uuid.uuid4())} - {str(someone.user_id)})
