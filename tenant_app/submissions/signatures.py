"""Sealing what was signed, and checking the seal.

Each part that may be personal is digested with a salt of its own, and the seal covers those digests. Erasing
a part deletes its salt and keeps its digest: the seal still holds, and the value cannot be guessed back.
"""

import datetime as dt
import hashlib
import json
import secrets
import uuid
from collections.abc import Collection, Sequence
from typing import Any

import sqlalchemy as sa
from PIL import Image, ImageDraw

from tenant_app.accounts.models import UserStatus
from tenant_app.audit import erasure
from tenant_app.core import images
from tenant_app.core.database import db, now, store
from tenant_app.core.events import Event
from tenant_app.definition.fields.signature import PAD, SignatureField, strokes
from tenant_app.definition.text import Languages
from tenant_app.submissions import attachments, progress
from tenant_app.submissions.models import SENT_LATER, Signature, Submission
from tenant_app.tenants.access import Filler

SEAL_BROKEN = Event("signature.seal_broken")


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _covers(signature: Signature, key: str) -> bool:
    return signature.covers is None or key in signature.covers


def _personal_parts(signature: Signature, submission: Submission) -> dict[str, Any]:
    """The drawing is among the answers, and so is each file, by its SHA-256."""
    who = {"signer": signature.signer, "address": signature.address}
    signed = {key: one for key, one in submission.answers.items() if _covers(signature, key)}
    answers = {f"answers.{key}": answer for key, answer in signed.items()}
    return {name: value for name, value in (who | answers).items() if value is not None}


def _author_id(submission: Submission) -> uuid.UUID | None:
    """As it was sealed, even if they have been erased since."""
    author = submission.author
    is_erased = author is not None and author.status is UserStatus.DELETED
    return erasure.former_id(author.id) if author and is_erased else submission.author_id


def _seal(signature: Signature, submission: Submission) -> str:
    return _digest(
        {
            "submission": str(submission.id),
            "author": str(_author_id(submission)),
            "field": signature.key,
            "identified_by": signature.identified_by,
            "at": signature.created_at.astimezone(dt.UTC).isoformat(),
            "consent": signature.consent,
            "version": submission.version.definition,
            "parts": signature.digests,
        }
        | ({} if signature.covers is None else {"covers": signature.covers})
        | ({"signed_at": signature.signed_at.astimezone(dt.UTC).isoformat()} if signature.signed_at else {})
    )


def seal(
    filler: Filler,
    submission: Submission,
    languages: Languages,
    keys: Collection[str],
    done_at: dt.datetime | None = None,
) -> None:
    """Record the signatures among these answers, which have just arrived and were sent at `done_at`."""
    is_late = done_at is not None and now() - done_at > SENT_LATER
    for key, question in submission.questionnaire.of_type(SignatureField).items():
        if key in keys and key in submission.answers:
            signature = Signature(
                submission_id=submission.id,
                key=key,
                signer=filler.user.display_name if filler.user else submission.answers[key].get("name"),
                identified_by=filler.identified_by,
                address=filler.address,
                consent=question.consent(languages),
                covers=sorted(progress.sent_keys(submission, key)) if submission.is_staged else None,
                created_at=now(),
                signed_at=done_at if is_late else None,
            )
            parts = _personal_parts(signature, submission)
            signature.salts = {name: secrets.token_hex(16) for name in parts}
            signature.digests = {
                name: _digest([signature.salts[name], value]) for name, value in parts.items()
            }
            signature.seal = _seal(signature, submission)
            store(signature)


def of(submission: Submission) -> Sequence[Signature]:
    query = sa.select(Signature).filter_by(submission_id=submission.id)
    return db.session.scalars(query.order_by(Signature.created_at)).all()


def keys_in(submission: Submission) -> set[str]:
    questions = submission.questionnaire.definition.questions
    return {key for key, question in questions.items() if isinstance(question, SignatureField)}


def _standing(submission: Submission) -> list[Signature]:
    return [one for one in of(submission) if not one.voided_at] if keys_in(submission) else []


def covered(submission: Submission) -> set[str]:
    """The questions whose answers cannot change without voiding a signature."""
    standing, questions = _standing(submission), submission.questionnaire.definition.questions
    return {key for key in questions if any(_covers(signature, key) for signature in standing)}


def void(submission: Submission, changing: Collection[str]) -> set[str]:
    """Void those that cover any of these answers, and return their keys."""
    stale = [one for one in _standing(submission) if any(_covers(one, key) for key in changing)]
    for signature in stale:
        signature.voided_at = now()
    keys = {signature.key for signature in stale}
    return keys | void(submission, keys) if keys else keys


def verify(submission: Submission) -> bool:
    """Recompute every seal that stands. The first mismatch of each is logged, and the admins are told."""
    broken = [one for one in _standing(submission) if not _is_intact(one, submission)]
    if unreported := [signature for signature in broken if not signature.mismatch_at]:
        SEAL_BROKEN.emit(submission_id=submission.id)
    for signature in unreported:
        signature.mismatch_at = now()
    return not broken


def _is_intact(signature: Signature, submission: Submission) -> bool:
    parts = _personal_parts(signature, submission)
    return (
        parts.keys() == signature.salts.keys()
        and all(
            _digest([signature.salts[name], parts[name]]) == signature.digests.get(name) for name in parts
        )
        and _seal(signature, submission) == signature.seal
        and attachments.are_intact(submission)
    )


def erase(submission_ids: Collection[uuid.UUID], keys: Collection[str]) -> None:
    """Follow the erasure of these answers. A signature among them loses its signer and address."""
    for signature in db.session.scalars(
        sa.select(Signature).where(Signature.submission_id.in_(submission_ids))
    ):
        gone = {f"answers.{key}" for key in keys}
        if signature.key in keys:
            forget_signer(signature)
        signature.salts = {name: salt for name, salt in signature.salts.items() if name not in gone}


def forget_signer(signature: Signature) -> None:
    forget_address(signature)
    signature.signer = None
    signature.salts = {name: salt for name, salt in signature.salts.items() if name != "signer"}


def forget_address(signature: Signature) -> None:
    signature.address = None
    signature.salts = {name: salt for name, salt in signature.salts.items() if name != "address"}


def as_png(ink: str) -> bytes:
    """Dark on white, at twice the pad's size."""
    picture = Image.new("L", (PAD[0] * 2, PAD[1] * 2), "white")
    pen = ImageDraw.Draw(picture)
    for stroke in strokes(ink):
        points = [(x * 2, y * 2) for x, y in stroke]
        pen.line(points, 20, 6, "curve")
        pen.circle(points[0], 3, 20)
    return images.encode(picture, "PNG")
