"""Who has been sent a form, and who has yet to answer."""

import uuid
from collections.abc import Sequence
from typing import Literal, NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import selectinload

from tenant_app.asking.models import Ask
from tenant_app.core.database import db
from tenant_app.directory.models import Person
from tenant_app.forms.models import Form
from tenant_app.forms.versions import definition_of as definition_of
from tenant_app.submissions.models import IS_SENT, Respondents, Review, Submission
from tenant_app.tenants.access import Access

State = Literal["waiting", "begun", "answered"]


class Standing(NamedTuple):
    ask: Ask
    state: State
    submission: Submission | None


def _standing_asks(*conditions: sa.ColumnElement[bool]) -> list[Ask]:
    related = map(selectinload, (Ask.person, Ask.supplier, Ask.form))
    query = (
        sa.select(Ask).where(Ask.revoked_at.is_(None), *conditions).options(*related).order_by(Ask.created_at)
    )
    return [ask for ask in db.session.scalars(query) if not ask.record.deleted_at and not ask.form.deleted_at]


def of(form: Form, workspace_id: uuid.UUID) -> list[Standing]:
    asks = _standing_asks(Ask.form_id == form.id, Ask.workspace_id == workspace_id)
    return sorted(standings(form, asks), key=lambda one: one.ask.record.name.casefold())


def standings(form: Form, asks: Sequence[Ask]) -> list[Standing]:
    """An evaluation is answered by its author, and a contract by its subject, unless it was rejected."""
    definition = definition_of(form)
    if not definition or not asks:
        return []
    user_ids = {ask.person.user_id for ask in asks if ask.person and ask.person.user_id}
    if definition.anonymous:
        answered = respondents.user_ids if (respondents := db.session.get(Respondents, form.id)) else []
        return [
            Standing(
                ask, "answered" if ask.person and str(ask.person.user_id) in answered else "waiting", None
            )
            for ask in asks
        ]
    theirs = sa.or_(
        Submission.idempotency_key.in_([ask.key for ask in asks]),
        Submission.author_id.in_(user_ids),
        Submission.subject_id.in_([ask.subject_id for ask in asks]),
        Submission.subject_id.in_(sa.select(Person.id).where(Person.user_id.in_(user_ids))),
    )
    query = sa.select(Submission).filter_by(form_id=form.id, deleted_at=None).where(IS_SENT, theirs)
    by_mark: dict[object, Submission] = {}
    for one in db.session.scalars(
        query.options(selectinload(Submission.subject)).order_by(Submission.submitted_at)
    ):
        if one.is_rejected_contract:
            continue
        by_subject = (one.subject_id, one.subject_user_id)
        marks = {
            "signature_contract": by_subject,
            "evaluation": (one.author_id,) if definition.subject_key else by_subject,
        }
        by_mark |= dict.fromkeys(
            filter(None, (one.by_link and one.idempotency_key, *marks.get(definition.purpose, ()))), one
        )
    found = []
    for ask in asks:
        marks_of_ask = (ask.key, ask.subject_id, ask.person and ask.person.user_id)
        submission = next((by_mark[mark] for mark in marks_of_ask if mark in by_mark), None)
        is_open = submission and (submission.is_draft or submission.review is Review.CHANGES_REQUESTED)
        found.append(
            Standing(ask, "waiting" if not submission else "begun" if is_open else "answered", submission)
        )
    return found


def _of_person(person: Person, *conditions: sa.ColumnElement[bool]) -> list[Standing]:
    asks = _standing_asks(Ask.subject_id == person.id, *conditions)
    return [
        one
        for ask in asks
        if ask.form.published and ask.form.is_offered_in(ask.workspace_id)
        for one in standings(ask.form, [ask])
    ]


def waiting_for(access: Access, person: Person) -> list[Ask]:
    """Those that the person is to fill in here, signed in, and has not begun."""
    mine = _of_person(person, Ask.workspace_id == access.workspace.id, Ask.token_digest.is_(None))
    return [one.ask for one in mine if one.state == "waiting"]


def unsigned(person: Person, workspace_id: uuid.UUID) -> list[Ask]:
    """Required contracts."""
    required = _of_person(person, Ask.required.is_(True), Ask.workspace_id == workspace_id)
    return [one.ask for one in required if one.state != "answered"]
