"""Seal a signature together with the answers that were signed, so that any later change can be detected.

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

from tenant_app.core import images
from tenant_app.core.db.database import db, now, store
from tenant_app.core.events import Event
from tenant_app.definition.fields.signature import SIGNATURE_PAD_SIZE, SignatureField, strokes
from tenant_app.definition.text import Languages
from tenant_app.organizations.accounts.models import UserStatus
from tenant_app.organizations.tenants.access import Filler
from tenant_app.recordkeeping.audit import log_erasure
from tenant_app.submissions import attachments, section_progress
from tenant_app.submissions.models import SENT_LATER, Signature, Submission

SEAL_BROKEN = Event("signature.seal_broken")


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _covers(signature: Signature, key: str) -> bool:
    return signature.covers is None or key in signature.covers


def _personal_parts(signature: Signature, submission: Submission) -> dict[str, Any]:
    """Return the signed values that may be erased later, by name.

    The drawing is among the answers, and so is each file, by its SHA-256.
    """
    who = {"signer": signature.signer, "address": signature.address}
    signed = {key: value for key, value in submission.answers.items() if _covers(signature, key)}
    answers = {f"answers.{key}": answer for key, answer in signed.items()}
    return {name: value for name, value in (who | answers).items() if value is not None}


def _author_id(submission: Submission) -> uuid.UUID | None:
    """Return the author's id as it was sealed, even if they have been erased since."""
    author = submission.author
    is_erased = author is not None and author.status is UserStatus.DELETED
    return log_erasure.erased_user_id(author.id) if author and is_erased else submission.author_id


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
                covers=sorted(section_progress.sent_keys(submission, key)) if submission.is_staged else None,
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
    """Return the submission's signatures, void ones too, oldest first."""
    query = sa.select(Signature).filter_by(submission_id=submission.id)
    return db.session.scalars(query.order_by(Signature.created_at)).all()


def signature_keys(submission: Submission) -> set[str]:
    """Return the keys of the submission's signature questions, signed or not."""
    questions = submission.questionnaire.definition.questions
    return {key for key, question in questions.items() if isinstance(question, SignatureField)}


def _not_voided(submission: Submission) -> list[Signature]:
    if not signature_keys(submission):
        return []
    return [signature for signature in of(submission) if not signature.voided_at]


def covered_keys(submission: Submission) -> set[str]:
    """Return the keys of the answers that cannot change without voiding a signature."""
    standing, questions = _not_voided(submission), submission.questionnaire.definition.questions
    return {key for key in questions if any(_covers(signature, key) for signature in standing)}


def void(submission: Submission, changing: Collection[str]) -> set[str]:
    """Void the signatures that cover any of these answers, and return their keys."""
    stale = [
        signature for signature in _not_voided(submission) if any(_covers(signature, key) for key in changing)
    ]
    for signature in stale:
        signature.voided_at = now()
    keys = {signature.key for signature in stale}
    # A void signature's own answer goes, which voids any signature that covers that one.
    return keys | void(submission, keys) if keys else keys


def verify(submission: Submission) -> bool:
    """Return whether every seal that is not void still matches.

    The first mismatch of each is logged, and the admins are told.
    """
    broken = [signature for signature in _not_voided(submission) if not _is_intact(signature, submission)]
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
    """Delete the salts of answers that are being erased.

    A signature among them loses its signer and address.
    """
    for signature in db.session.scalars(
        sa.select(Signature).where(Signature.submission_id.in_(submission_ids))
    ):
        gone = {f"answers.{key}" for key in keys}
        if signature.key in keys:
            forget_signer(signature)
        signature.salts = {name: salt for name, salt in signature.salts.items() if name not in gone}


def forget_signer(signature: Signature) -> None:
    """Erase the signer's name and network address, without breaking the seal."""
    forget_address(signature)
    signature.signer = None
    signature.salts = {name: salt for name, salt in signature.salts.items() if name != "signer"}


def forget_address(signature: Signature) -> None:
    """Erase the signer's network address, without breaking the seal."""
    signature.address = None
    signature.salts = {name: salt for name, salt in signature.salts.items() if name != "address"}


def as_png(ink: str) -> bytes:
    """Draw a signature dark on white, at twice the pad's size."""
    picture = Image.new("L", (SIGNATURE_PAD_SIZE[0] * 2, SIGNATURE_PAD_SIZE[1] * 2), "white")
    pen = ImageDraw.Draw(picture)
    for stroke in strokes(ink):
        points = [(x * 2, y * 2) for x, y in stroke]
        pen.line(points, 20, 6, "curve")
        pen.circle(points[0], 3, 20)
    return images.encode(picture, "PNG")
