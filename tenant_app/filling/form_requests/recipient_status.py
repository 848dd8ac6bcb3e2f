"""List who has been sent a form, and work out whether each has answered it."""

import uuid
from collections.abc import Sequence
from typing import Literal, NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import selectinload

from tenant_app.core.db.database import db
from tenant_app.directory.models import Person
from tenant_app.filling.form_requests.models import FormRequest
from tenant_app.forms.models import Form
from tenant_app.forms.versions import definition_of as definition_of
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions.models import IS_SENT, Respondents, Review, Submission

State = Literal["waiting", "begun", "answered"]


class RecipientStatus(NamedTuple):
    """One recipient's request, how far they have come, and their submission."""

    ask: FormRequest
    state: State
    submission: Submission | None


def _active_requests(*conditions: sa.ColumnElement[bool]) -> list[FormRequest]:
    related = map(selectinload, (FormRequest.person, FormRequest.supplier, FormRequest.form))
    query = (
        sa.select(FormRequest)
        .where(FormRequest.revoked_at.is_(None), *conditions)
        .options(*related)
        .order_by(FormRequest.created_at)
    )
    return [ask for ask in db.session.scalars(query) if not ask.record.deleted_at and not ask.form.deleted_at]


def of(form: Form, workspace_id: uuid.UUID) -> list[RecipientStatus]:
    """Return the status of each of a form's recipients in a workspace, by name."""
    asks = _active_requests(FormRequest.form_id == form.id, FormRequest.workspace_id == workspace_id)
    return sorted(statuses_of(form, asks), key=lambda status: status.ask.record.name.casefold())


def statuses_of(form: Form, asks: Sequence[FormRequest]) -> list[RecipientStatus]:
    """Return the status of each of these requests.

    Besides what came by its link, an evaluation is answered by its author, and a contract by its subject,
    unless it was rejected.
    """
    definition = definition_of(form)
    if not definition or not asks:
        return []
    user_ids = {ask.person.user_id for ask in asks if ask.person and ask.person.user_id}
    if definition.anonymous:
        answered = respondents.user_ids if (respondents := db.session.get(Respondents, form.id)) else []
        return [
            RecipientStatus(
                ask, "answered" if ask.person and str(ask.person.user_id) in answered else "waiting", None
            )
            for ask in asks
        ]
    may_be_theirs = sa.or_(
        Submission.idempotency_key.in_([ask.key for ask in asks]),
        Submission.author_id.in_(user_ids),
        Submission.subject_id.in_([ask.subject_id for ask in asks]),
        Submission.subject_id.in_(sa.select(Person.id).where(Person.user_id.in_(user_ids))),
    )
    query = sa.select(Submission).filter_by(form_id=form.id, deleted_at=None).where(IS_SENT, may_be_theirs)
    # File each submission under all that can name its recipient: a link's key, a person's id or a user's id.
    # The latest wins.
    by_identifier: dict[object, Submission] = {}
    for sent in db.session.scalars(
        query.options(selectinload(Submission.subject)).order_by(Submission.submitted_at)
    ):
        if sent.is_rejected_contract:
            continue
        by_subject = (sent.subject_id, sent.subject_user_id)
        ids_by_purpose = {
            "signature_contract": by_subject,
            "evaluation": (sent.author_id,) if definition.subject_key else by_subject,
        }
        by_identifier |= dict.fromkeys(
            filter(
                None, (sent.by_link and sent.idempotency_key, *ids_by_purpose.get(definition.purpose, ()))
            ),
            sent,
        )
    statuses = []
    for ask in asks:
        identifiers = (ask.key, ask.subject_id, ask.person and ask.person.user_id)
        submission = next(
            (by_identifier[identifier] for identifier in identifiers if identifier in by_identifier), None
        )
        # A rejection ends the request, even if some sections were never sent.
        is_open = submission and (
            submission.review is Review.CHANGES_REQUESTED
            or (submission.is_draft and submission.review is not Review.REJECTED)
        )
        statuses.append(
            RecipientStatus(
                ask, "waiting" if not submission else "begun" if is_open else "answered", submission
            )
        )
    return statuses


def _of_person(person: Person, *conditions: sa.ColumnElement[bool]) -> list[RecipientStatus]:
    asks = _active_requests(FormRequest.subject_id == person.id, *conditions)
    return [
        status
        for ask in asks
        if ask.form.published and ask.form.is_offered_in(ask.workspace_id)
        for status in statuses_of(ask.form, [ask])
    ]


def waiting_for(access: Access, person: Person) -> list[FormRequest]:
    """Return the requests that the person is to fill in here, signed in, and has not begun."""
    statuses = _of_person(
        person, FormRequest.workspace_id == access.workspace.id, FormRequest.token_digest.is_(None)
    )
    return [status.ask for status in statuses if status.state == "waiting"]


def unsigned_requests(person: Person, workspace_id: uuid.UUID) -> list[FormRequest]:
    """Return the requests for required contracts that the person has yet to sign."""
    required = _of_person(person, FormRequest.required.is_(True), FormRequest.workspace_id == workspace_id)
    return [status.ask for status in required if status.state != "answered"]
