"""Copy submitted answers to the records that their questions are tied to, such as a person's phone number.

An answer is written once, when it is accepted: at once, or on approval if it is under review.
`Submission.tied` says what came of it: `written`, `moved` (written, and taken out of the submission),
`queued` for approval, or `left` because the record's rules or its own value stood in the way.

An answer that is still what its question started with is no edit, since the record may be newer.
"""

import uuid
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any

import sqlalchemy as sa

from tenant_app.core import language
from tenant_app.core.db.database import db, now
from tenant_app.core.refusals import Invalid
from tenant_app.core.web import form_inputs
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.lookups import TagsField
from tenant_app.definition.fields.options import OptionsQuestion
from tenant_app.definition.text import single_line
from tenant_app.directory import person_tags
from tenant_app.directory.models import Decision, DirectoryRecord, Patch, Person
from tenant_app.directory.record_editor import RecordEditor
from tenant_app.directory.tables import PEOPLE
from tenant_app.organizations.tenants import field_rights
from tenant_app.organizations.tenants.access import Access, Filler
from tenant_app.organizations.tenants.models import Workspace
from tenant_app.organizations.tenants.permissions import MANAGE_TENANT
from tenant_app.recordkeeping.audit import log_erasure, requested_changes
from tenant_app.submissions import section_progress
from tenant_app.submissions.models import Review, Submission
from tenant_app.submissions.reading import answer_index
from tenant_app.submissions.writing import parse_answers
from tenant_app.submissions.writing.record_prefill import is_own, table_of, unchanged_keys

_ACCEPTED = (None, Review.APPROVED)


def register_person(submission: Submission) -> Person | None:
    """Make the person whom a crew registration describes. No record that exists is looked at."""
    definition, editor = submission.questionnaire.definition, RecordEditor(PEOPLE, submission.workspace)
    keys = {tie.target.column: key for key, tie in definition.ties.items() if tie.target.record == "person"}
    essential = {
        column: single_line(submission.answers.get(keys[column], ""))[:200] or None
        for column in ("first_name", "last_name", "email")
    }
    if not editor.is_open or not essential["first_name"]:
        return None
    faults = {}
    for column in filter(essential.get, essential):
        try:
            editor.questions[column].enforce(essential[column], language.preferred())
        except Unreadable as why:
            faults[keys[column]] = why.message
    parse_answers.raise_if_errors(faults)
    person: Person = editor.write(None, essential)
    return person


def write_back(filler: Filler, submission: Submission, *, is_decision: bool = False) -> None:
    """Write the tied answers that are accepted and not yet written. With no record, an answer just stays.

    With `is_decision` the filler is a reviewer, and the change log also names whoever gave the answers.
    """
    ties = submission.questionnaire.definition.ties
    if not ties or submission.tested_as:
        return
    due: dict[str, list[str]] = defaultdict(list)
    for key in _unwritten(submission):
        due[ties[key].target.record].append(key)
    outcomes = _to_accounts(filler, submission, due["user"] + due["organization"])
    if record := submission.about:
        keys = _accepted(submission, due[table_of(record)[0]])
        credit = requested_changes.asked_for_by(_given_by(submission, keys)) if is_decision else nullcontext()
        outcomes |= _to_record(filler, submission, record, keys, credit)
    moved = {key for key, outcome in outcomes.items() if outcome == "written" and ties[key].keep == "record"}
    submission.tied = submission.tied | outcomes | dict.fromkeys(moved, "moved")
    submission.prefilled = {
        key: digest for key, digest in submission.prefilled.items() if key not in submission.tied
    }
    if moved:
        submission.answers = {key: answer for key, answer in submission.answers.items() if key not in moved}
        log_erasure.forget_values([submission.id], [f"answers.{key}" for key in moved])
        answer_index.renew(submission.form, [submission])


def _unwritten(submission: Submission) -> list[str]:
    """Return the keys of the tied answers that have no outcome yet.

    Ticking no tag is an answer too, where the question started with some.
    """
    definition, logic = submission.questionnaire.definition, submission.questionnaire.logic
    sent = section_progress.sent_keys(submission) if submission.is_staged else definition.questions.keys()
    shown = {*sent} - logic.run(submission.answers).hidden - {*submission.erased_keys}
    return [
        key
        for key, question in definition.questions.items()
        if key in definition.ties.keys() - submission.tied.keys()
        and (
            key in submission.answers
            or (isinstance(question, TagsField) and key in shown and key in submission.prefilled)
        )
    ]


def _accepted(submission: Submission, keys: Collection[str]) -> list[str]:
    """Return those of these keys whose answers need no review, or have been approved."""
    if submission.is_staged:
        accepted = (
            status for status in section_progress.of(submission).values() if status.review in _ACCEPTED
        )
        return [key for status in accepted for key in keys if key in status.question_keys]
    is_newcomer = submission.questionnaire.definition.purpose == "crew_registration"
    return list(keys) if submission.review in _ACCEPTED or is_newcomer else []


def _given_by(submission: Submission, keys: Collection[str]) -> uuid.UUID | None:
    """Return the user who gave these answers: whoever has their section, or else the author."""
    for status in section_progress.of(submission).values():
        if not status.question_keys.isdisjoint(keys):
            return status.holder_id
    return submission.delegate_id or submission.author_id


def _to_record(
    filler: Filler,
    submission: Submission,
    record: DirectoryRecord,
    keys: list[str],
    credit: AbstractContextManager[None],
) -> dict[str, str]:
    """Write these answers to a person or supplier, or queue them for an admin. Return each one's outcome.

    The record is changed within `credit`, which may tell the change log who asked for that.
    """
    if not keys:
        return {}
    db.session.refresh(record, with_for_update={"key_share": True})
    definition, table = submission.questionnaire.definition, table_of(record)[1]
    editor = RecordEditor(table, db.session.get_one(Workspace, record.workspace_id))
    if record.deleted_at or not editor.is_open:
        return dict.fromkeys(keys, "left")
    old, wanted, outcomes = editor.values(record), dict[str, Any](), dict.fromkeys(keys, "left")
    outcomes |= dict.fromkeys(kept := unchanged_keys(submission) & {*keys}, "written")
    for key in (key for key in keys if key not in kept):
        tie, column = definition.ties[key], definition.ties[key].target.column
        with suppress(Invalid):
            raw = _as_value(
                filler, definition.questions[key], submission.answers.get(key), (old | wanted)[column]
            )
            value = editor.read({column: raw}, language.preferred())[column]
            if value == old[column] or tie.write == "overwrite" or old[column] is None:
                editor.changes(record, {column: value})
                wanted[column], outcomes[key] = value, "written"
    trusted = {
        column: value
        for column, value in wanted.items()
        if _may_write(filler, submission, record, column, value)
    }
    with credit:
        saved = editor.save(record, trusted)
    patches = [
        saved.patch,
        editor.save(
            record, {column: wanted[column] for column in wanted.keys() - trusted.keys()}, unsure=True
        ).patch,
    ]
    for patch in filter(None, patches):
        patch.submission_id = submission.id
    queued = {column for patch in patches if patch for column in patch.changes}
    return outcomes | {key: "queued" for key in keys if definition.ties[key].target.column in queued}


def _as_value(filler: Filler, question: Question, answer: Any, present: Any) -> Any:
    """Convert an answer into a column's value. The record keeps the tags that the question did not offer."""
    if isinstance(question, TagsField):
        offered = person_tags.offered(filler.workspace.id, question.kind)
        chosen = [tag for tag in question.index_values(answer or []) if tag in offered]
        return [tag for tag in present or () if tag not in offered] + chosen
    if isinstance(question, OptionsQuestion):
        return question.display(answer, [filler.tenant.language])
    return answer


def _may_write(
    filler: Filler, submission: Submission, record: DirectoryRecord, column: str, value: Any
) -> bool:
    """Return whether the filler may change this column themselves. If not, an admin is asked.

    So a form gives nobody a right over a record that they lack without it.
    """
    if record.workspace_id not in (submission.workspace_id, submission.form.workspace_id):
        return False
    is_newcomer = not submission.tied and submission.questionnaire.definition.purpose == "crew_registration"
    if is_newcomer or not isinstance(filler, Access) or is_own(filler, record):
        return True
    table = table_of(record)[1]
    with suppress(Invalid):
        field_rights.check(filler, table.rights, record, {column: value})
        return filler.can(table.permission("update"))
    return False


def _to_accounts(filler: Filler, submission: Submission, keys: list[str]) -> dict[str, str]:
    """Write these answers to the user's account or to the organization, and return each one's outcome.

    Only a user changes their own account, and only an admin the organization. Neither waits for review.
    """
    definition, outcomes = submission.questionnaire.definition, dict.fromkeys(keys, "left")
    if not isinstance(filler, Access) or filler.user.id != submission.author_id:
        return outcomes
    holders = {
        "user": filler.user if filler.identified_by != "pin" else None,
        "organization": filler.tenant if filler.can(MANAGE_TENANT) else None,
    }
    allowed = {
        "language": language.LANGUAGES,
        "time_zone": form_inputs.time_zones(),
        "currency": form_inputs.currency_codes(),
    }
    for key in keys:
        tie, value = definition.ties[key], single_line(submission.answers[key])
        holder, column = holders[tie.target.record], tie.target.column
        is_valid = value in allowed[column] if column in allowed else len(value) <= 120
        if key in unchanged_keys(submission):
            outcomes[key] = "written"
        elif (
            holder and is_valid and (tie.write == "overwrite" or getattr(holder, column) in (None, "", value))
        ):
            setattr(holder, column, value)
            outcomes[key] = "written"
    return outcomes


def erase(submissions: Sequence[Submission], keys: Collection[str]) -> None:
    """Take these answers out of the approval queue and its history. What a record has taken stays."""
    by_id = {submission.id: submission for submission in submissions}
    for patch in db.session.scalars(sa.select(Patch).where(Patch.submission_id.in_(by_id))):
        ties = by_id[patch.submission_id].questionnaire.definition.ties if patch.submission_id else {}
        gone = {tie.target.column for key, tie in ties.items() if key in keys}
        patch.changes, patch.digest = (
            {name: pair for name, pair in patch.changes.items() if name not in gone},
            "",
        )
        if not patch.changes and patch.status is Decision.PENDING:
            patch.status, patch.decided_at = Decision.CANCELLED, now()
