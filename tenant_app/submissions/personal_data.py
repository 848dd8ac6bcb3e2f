"""Declare how each submission table is exported and erased, and what the trash must keep for submissions."""

import json
import uuid
from collections.abc import Collection

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONPATH

from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import AnswerWipe, DataSubject, TableDeclaration
from tenant_app.core.db.database import db
from tenant_app.definition.fields import FIELD_TYPES
from tenant_app.definition.fields.person import PersonField
from tenant_app.definition.messages import Message
from tenant_app.directory.models import Person, Supplier
from tenant_app.forms.models import Form, FormVersion
from tenant_app.recordkeeping.trash import purge
from tenant_app.submissions import attachments, history, signatures
from tenant_app.submissions.erasure import answer_erasure, legal_holds, person_removal
from tenant_app.submissions.models import (
    IS_ON_RECORD,
    AnswerMark,
    Attachment,
    Failure,
    HistoryRecord,
    IndexBackfill,
    IndexedAnswer,
    LegalHold,
    Render,
    RenderStatus,
    Respondents,
    SearchText,
    SectionRecord,
    Signature,
    Submission,
    UniqueAnswerClaim,
)
from tenant_app.submissions.reading import answer_index, checklist_marks, pdf_requests
from tenant_app.submissions.writing import failure_log, record_write_back, unique_answers

_ANSWERS = Message("Submissions, with their files, signatures, revisions and reviewers’ notes.")
_INDEXES = Message("Copies of answers for filters and search.")


def _submissions(wipe: AnswerWipe) -> list[Submission]:
    return [db.session.get_one(Submission, submission_id) for submission_id in wipe.ids]


def _index_again(wipe: AnswerWipe) -> None:
    if not wipe.is_deletion:
        sent = [
            submission
            for submission in _submissions(wipe)
            if submission.submitted_at and not submission.tested_as
        ]
        answer_index.renew(db.session.get_one(Form, wipe.form_id), sent)


def _delete_finished_pdfs(_: DataSubject) -> None:
    """Delete every PDF that is ready, since any may name the person, if only in its history."""
    for render in db.session.scalars(sa.select(Render).filter_by(status=RenderStatus.READY)):
        pdf_requests.delete(render)


def _delete_if_trashed(submission_ids: Collection[uuid.UUID]) -> None:
    answer_erasure.delete(answer_erasure.lock_where(Submission.id.in_(submission_ids)))


DECLARATIONS = (
    *data_inventory.with_user_references(SectionRecord),
    TableDeclaration(
        Submission,
        _ANSWERS,
        erase=person_removal.erase,
        wipe=lambda wipe: record_write_back.erase(_submissions(wipe), wipe.keys),
        secret=("idempotency_key", "prefilled"),
    ),
    TableDeclaration(
        Attachment,
        _ANSWERS,
        wipe=lambda wipe: attachments.delete_for(wipe.ids, None if wipe.is_whole else wipe.keys),
        folders=("attachments", "thumbnails"),
    ),
    TableDeclaration(
        Signature,
        _ANSWERS,
        wipe=lambda wipe: signatures.erase(wipe.ids, wipe.keys),
    ),
    TableDeclaration(
        HistoryRecord, _ANSWERS, wipe=lambda wipe: history.erase(wipe.ids, wipe.keys, notes=wipe.is_whole)
    ),
    TableDeclaration(AnswerMark, _ANSWERS, wipe=lambda wipe: checklist_marks.erase(wipe.ids, wipe.keys)),
    TableDeclaration(
        Failure,
        Message("Answers that failed, with their notes, who gave them and who corrected them."),
        wipe=lambda wipe: failure_log.erase(wipe.ids, wipe.keys),
    ),
    TableDeclaration(
        UniqueAnswerClaim,
        _INDEXES,
        wipe=lambda wipe: unique_answers.release(wipe.ids, wipe.keys),
        is_derived=True,
    ),
    TableDeclaration(IndexedAnswer, _INDEXES, wipe=_index_again, is_derived=True),
    TableDeclaration(SearchText, _INDEXES, is_derived=True),  # It is renewed with the index.
    TableDeclaration(IndexBackfill, is_free=True, is_derived=True),
    TableDeclaration(
        Render,
        Message("PDFs, for ten minutes."),
        erase=_delete_finished_pdfs,
        wipe=lambda wipe: pdf_requests.delete_for(wipe.ids),
        is_derived=True,
        folders=("renders",),
    ),
    TableDeclaration(
        Respondents,
        Message("Who has answered each anonymous form."),
        erase=person_removal.replace_in_respondents,
    ),
    TableDeclaration(
        LegalHold,
        Message("Legal holds, and their reasons."),
        whose=legal_holds.covers_person,
        erase=data_inventory.keep_rows,
        for_admins=True,
    ),
)


def _path_to_person_fields() -> str:
    """Return a JSON path to a definition's person fields.

    It is built each time that the query runs, because plug-ins may be loaded after this module.
    """
    names = (name for name, kind in FIELD_TYPES.items() if issubclass(kind, PersonField))
    matches = " || ".join(f"@.type == {json.dumps(name)}" for name in names)
    return f"$.fields[*] ? ({matches})"


# A person whom an answer picks keeps their record. Without it, the answer could not be found to be erased.
_PICKS_PEOPLE = FormVersion.definition.path_exists(
    sa.cast(sa.bindparam(None, callable_=_path_to_person_fields), JSONPATH)
)
_PICKED = sa.select(legal_holds.PICKED_ID).where(
    Submission.form_id.in_(sa.select(FormVersion.form_id).where(_PICKS_PEOPLE))
)

KEEP_IN_TRASH: dict[str, list[sa.ColumnElement[bool]]] = {
    "submissions": [legal_holds.IS_HELD],
    "forms": [sa.exists().where(Submission.form_id == Form.id, IS_ON_RECORD | legal_holds.IS_HELD)],
    "people": [
        sa.exists().where(Submission.subject_id == Person.id),
        Person.id.in_(legal_holds.HELD_PEOPLE),
        sa.cast(Person.id, sa.Text).in_(_PICKED),
    ],
    "suppliers": [sa.exists().where(Submission.supplier_id == Supplier.id)],
}
"""By table, the conditions under which a row stays when the trash is emptied."""

BEFORE_PURGE: dict[str, purge.DeletionStep] = {
    "submissions": _delete_if_trashed,
    "forms": lambda ids: answer_erasure.delete(answer_erasure.lock_where(Submission.form_id.in_(ids))),
}
"""By table, what to do first when rows in the trash are deleted for good."""
