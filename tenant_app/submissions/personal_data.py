"""Declare how each submission table is exported and erased, and what the trash must keep for submissions."""

import uuid
from collections.abc import Collection

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONPATH

from tenant_app.core import inventory
from tenant_app.core.database import db
from tenant_app.core.inventory import Holding, Wipe
from tenant_app.definition.messages import Message
from tenant_app.directory.models import Person, Supplier
from tenant_app.forms.models import Form, FormVersion
from tenant_app.submissions import (
    attachments,
    claims,
    erasing,
    failures,
    forgetting,
    history,
    holds,
    indexing,
    marks,
    renders,
    signatures,
    writing_back,
)
from tenant_app.submissions.models import (
    IS_ON_RECORD,
    Attachment,
    Backfill,
    Claim,
    Entry,
    Failure,
    Hold,
    IndexedAnswer,
    Mark,
    Render,
    Respondents,
    SearchText,
    Signature,
    Stage,
    Submission,
)
from tenant_app.trash import emptying

_ANSWERS = Message("Submissions, with their files, signatures, revisions and reviewers’ notes.")
_INDEXES = Message("Copies of answers for filters and search.")


def _submissions(wipe: Wipe) -> list[Submission]:
    return [db.session.get_one(Submission, submission_id) for submission_id in wipe.ids]


def _index_again(wipe: Wipe) -> None:
    if not wipe.is_deletion:
        sent = [
            submission
            for submission in _submissions(wipe)
            if submission.submitted_at and not submission.tested_as
        ]
        indexing.renew(db.session.get_one(Form, wipe.form_id), sent)


def _delete_if_trashed(submission_ids: Collection[uuid.UUID]) -> None:
    erasing.delete(erasing.locked(Submission.id.in_(submission_ids)))


inventory.only_credits(Stage)
inventory.register(
    Holding(
        Submission,
        _ANSWERS,
        erase=forgetting.erase,
        wipe=lambda wipe: writing_back.erase(_submissions(wipe), wipe.keys),
        secret=("idempotency_key", "prefilled"),
    ),
    Holding(
        Attachment,
        _ANSWERS,
        wipe=lambda wipe: attachments.delete_for(wipe.ids, None if wipe.is_whole else wipe.keys),
        folders=("attachments", "thumbnails"),
    ),
    Holding(
        Signature,
        _ANSWERS,
        wipe=lambda wipe: signatures.erase(wipe.ids, wipe.keys),
    ),
    Holding(Entry, _ANSWERS, wipe=lambda wipe: history.erase(wipe.ids, wipe.keys, notes=wipe.is_whole)),
    Holding(Mark, _ANSWERS, wipe=lambda wipe: marks.erase(wipe.ids, wipe.keys)),
    Holding(
        Failure,
        Message("Answers that failed, with their notes, who gave them and who corrected them."),
        wipe=lambda wipe: failures.erase(wipe.ids, wipe.keys),
    ),
    Holding(Claim, _INDEXES, wipe=lambda wipe: claims.release(wipe.ids, wipe.keys), is_derived=True),
    Holding(IndexedAnswer, _INDEXES, wipe=_index_again, is_derived=True),
    Holding(SearchText, _INDEXES, is_derived=True),  # It is renewed with the index.
    Holding(Backfill, is_free=True, is_derived=True),
    Holding(
        Render,
        Message("PDFs, for ten minutes."),
        wipe=lambda wipe: renders.delete_for(wipe.ids),
        is_derived=True,
        folders=("renders",),
    ),
    Holding(
        Respondents, Message("Who has answered each anonymous form."), erase=forgetting.leave_respondents
    ),
    Holding(
        Hold,
        Message("Legal holds, and their reasons."),
        whose=holds.of,
        erase=inventory.stays,
        for_admins=True,
    ),
)

emptying.DELETERS["submissions"] = _delete_if_trashed
emptying.NEEDED["submissions"].append(holds.IS_HELD)
emptying.NEEDED["forms"].append(
    sa.exists().where(Submission.form_id == Form.id, IS_ON_RECORD | holds.IS_HELD)
)
emptying.DELETERS["forms"] = lambda ids: erasing.delete(erasing.locked(Submission.form_id.in_(ids)))
# A person whom an answer picks keeps their record. Without it, the answer could not be found to be erased.
_PICKS_PEOPLE = FormVersion.definition.path_exists(sa.cast('$.fields[*] ? (@.type == "person")', JSONPATH))
_PICKED = sa.select(holds.PICKED_ID).where(
    Submission.form_id.in_(sa.select(FormVersion.form_id).where(_PICKS_PEOPLE))
)
emptying.NEEDED["people"] += [
    sa.exists().where(Submission.subject_id == Person.id),
    Person.id.in_(holds.PEOPLE),
    sa.cast(Person.id, sa.Text).in_(_PICKED),
]
emptying.NEEDED["suppliers"].append(sa.exists().where(Submission.supplier_id == Supplier.id))
