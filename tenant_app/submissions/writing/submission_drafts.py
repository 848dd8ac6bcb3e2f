"""Find, start, save and discard one person's unfinished submission. `pipeline.write` calls these."""

import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from tenant_app.core import language
from tenant_app.core.db.database import db, now, prepared
from tenant_app.core.refusals import Conflict, Invalid
from tenant_app.definition.fields.person import PersonField
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Languages
from tenant_app.directory import people
from tenant_app.forms.models import Form
from tenant_app.organizations.tenants.access import Access, Filler
from tenant_app.submissions import attachments, history, signatures, table_rows
from tenant_app.submissions.models import Status, Submission
from tenant_app.submissions.writing import edit_scope, parse_answers, subjects
from tenant_app.submissions.writing.edit_scope import AlreadySubmitted, EditKind, EditScope
from tenant_app.submissions.writing.parse_answers import Values
from tenant_app.submissions.writing.write_types import FillTarget, Write

MAX_KEY_LENGTH = 200


def check_key(key: str) -> None:
    """Raise `Invalid` if an idempotency key is empty or too long."""
    if not 0 < len(key) <= MAX_KEY_LENGTH:
        raise Invalid.at("idempotency_key", Message("Use 1 to %(limit)s characters.", limit=MAX_KEY_LENGTH))


# Nearly every write runs these, so they are built once.
_KNOWN = prepared(
    sa.select(Submission)
    .filter_by(
        form_id=sa.bindparam("form"), workspace_id=sa.bindparam("place"), idempotency_key=sa.bindparam("key")
    )
    .with_for_update(key_share=True)
)
_KNOWN_TO_MEMBER = _KNOWN.filter_by(author_id=sa.bindparam("author"))
_KNOWN_TO_VISITOR = _KNOWN.filter_by(author_id=None)
_INSERT = prepared(insert(Submission).on_conflict_do_nothing("submitted_once").returning(Submission))


def find_by_key(access: Filler, form: Form, key: str) -> Submission | None:
    """Lock and return the user's submission with this idempotency key."""
    values = {"form": form.id, "place": access.workspace.id, "key": key}
    if access.user:
        return db.session.scalar(_KNOWN_TO_MEMBER, values | {"author": access.user.id})
    return db.session.scalar(_KNOWN_TO_VISITOR, values)


def find_parallel_draft(access: Access, filling: FillTarget, write: Write) -> Submission | None:
    """Lock and return the draft that the user began elsewhere, today, while this page was open.

    Had the page been opened a little later, it would have shown that draft. If this very submit has finished
    the draft already, that is returned too, so that its retry stores nothing new.
    """
    if not write.clock.opened:
        return None
    opened, pressed = write.clock.corrected(write.clock.opened), write.clock.sensible.pressed
    is_same_day = access.workspace.business_day(opened) == access.workspace.business_day(now())
    is_open = sa.and_(Submission.submitted_at.is_(None), Submission.delegate_id.is_(None))
    is_meanwhile = is_open & (Submission.created_at <= write.clock.done_at) if is_same_day else sa.false()
    is_finished_by_it = Submission.device_time == pressed if pressed else sa.false()
    place = {
        "form_id": filling.form.id,
        "workspace_id": access.workspace.id,
        "version_id": filling.version.id,
    }
    query = sa.select(Submission).filter_by(
        author_id=access.user.id, tested_as=None, deleted_at=None, **place
    )
    query = query.with_for_update(key_share=True)
    return db.session.scalar(
        query.where(Submission.created_at >= opened, is_meanwhile | is_finished_by_it).order_by(
            Submission.created_at
        )
    )


def new_in_memory(filler: Filler, filling: FillTarget, key: str) -> Submission:
    """Make an empty draft in memory. One that arrives whole is finished there, and then stored only once."""
    holder = filling.link_holder
    submission = Submission(
        id=uuid.uuid4(),
        workspace_id=filler.workspace.id,
        form_id=filling.form.id,
        version_id=filling.version.id,
        author_id=filler.user and filler.user.id,
        idempotency_key=key,
        tested_as=filling.tested_as,
        task_id=filling.task_id,
        by_link=holder is not None,
        status=Status.DRAFT,
        erased_keys=[],
        workspace=filler.workspace,
        form=filling.form,
        version=filling.version,
        **{name: {} for name in ("answers", "unread", "prefilled", "consents", "row_ids", "writers")},
        **({subjects.column_for(holder): holder.id} if holder else {}),
    )
    submission.is_new = True
    return submission


def store(submission: Submission) -> Submission | None:
    """Insert what `new_in_memory` made, and return the stored row.

    None if another request has used its key.
    """
    state = sa.inspect(submission)
    columns = {name: state.dict[name] for name in state.mapper.column_attrs.keys() & state.dict.keys()}
    if stored := db.session.scalars(_INSERT, [columns]).first():
        stored.is_new = True
        if not stored.tested_as:
            history.CREATED.emit(submission_id=stored.id)
    return stored


def defaults(access: Filler, definition: Definition, unwritable: frozenset[str]) -> dict[str, Any]:
    """Return the default answers of a new submission, apart from those that come from records.

    A default of the current time is on the workspace's clock.
    """
    questions = [
        question
        for key, question in definition.questions.items()
        if question.default is not None and key not in unwritable
    ]
    me = (
        {"name": access.user.display_name, "email": access.user.email or ""}
        if access.user
        else {"name": "", "email": ""}
    )
    if (
        isinstance(access, Access)
        and any(isinstance(question, PersonField) for question in questions)
        and (person := people.own_record(access))
    ):
        me["person"] = str(person.id)
    moment, languages = access.workspace.local(now()), language.preferred()
    values = {
        question.key: question.translated("default", question.starting_value(moment, me), languages)
        for question in questions
    }
    return {key: value for key, value in values.items() if value not in (None, "")}


def save(access: Filler, submission: Submission, values: Values, languages: Languages) -> dict[str, Message]:
    """Put `values` into what is not yet sent, and return why any could not be read."""
    first, *others = edit_scope.require_open(access, submission)
    keys = first.open.union(*(turn.open for turn in others))
    merged = parse_answers.parse_over_stored(
        access, EditScope(submission, first.kind, keys, first.needed), values, languages
    )
    before = (submission.answers, submission.unread)
    if first.kind is EditKind.DRAFT:
        table_rows.set_answers(submission, merged.answers, {**submission.unread, **values})
        submission.unread = merged.unread
    else:
        # Others can read the answers, so these wait beside them until they are sent.
        typed = {key: merged.answers.get(key, merged.unread.get(key)) for key in values.keys() & keys}
        identified = {key: values[key] for key in typed if table_rows.has_ids(values[key])}
        submission.unread = submission.unread | typed | identified
    if before != (submission.answers, submission.unread):
        submission.updated_at = now()
    return {key: error for key, error in merged.errors.items() if key in values}


def discard(submission: Submission) -> None:
    """Delete a draft with its files. Raise if it has ever been submitted."""
    if submission.submitted_at:
        raise AlreadySubmitted
    if signatures.of(submission):
        raise Conflict(Message("This was submitted before, so it cannot be discarded."))
    attachments.delete_for([submission.id])
    db.session.delete(submission)
