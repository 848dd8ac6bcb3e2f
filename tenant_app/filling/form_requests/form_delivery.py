"""Send a form to people or suppliers, remind them, and manage their personal links.

A member is told in the app, and anyone else gets a personal link by mail.
"""

import datetime as dt
import hashlib
import secrets
import uuid
from collections.abc import Iterable

import sqlalchemy as sa

from tenant_app.asking import roster
from tenant_app.asking.models import Ask
from tenant_app.core import vault
from tenant_app.core.database import db, now, store
from tenant_app.core.events import Event
from tenant_app.core.links import external_url
from tenant_app.core.refusals import Conflict, Invalid, found
from tenant_app.definition.fields.layout import Section
from tenant_app.definition.messages import Message
from tenant_app.definition.purposes import PURPOSES
from tenant_app.definition.schema import Definition
from tenant_app.directory.models import Person, Supplier
from tenant_app.forms import catalog
from tenant_app.forms.models import Form
from tenant_app.submissions import subjects, ties
from tenant_app.submissions.models import Submission
from tenant_app.tenants import organizations
from tenant_app.tenants.access import Access, everyone_in

USUAL_DAYS, MOST_DAYS = 14, 90

SENT = Event("ask.sent")


class NotSendable(Conflict):
    """The form is not of a kind that is sent to particular recipients."""

    code = "NOT_SENDABLE"
    message = Message(
        "Only a published agreement, evaluation, supplier intake or event advance can be sent to someone."
    )


def is_sendable(form: Form, workspace_id: uuid.UUID) -> bool:
    """Return whether the form is published in this workspace, and has a purpose that is sent to someone."""
    definition = roster.definition_of(form) if form.published and form.is_offered_in(workspace_id) else None
    return definition is not None and PURPOSES[definition.purpose].sent != "never"


def can_go_by_link(definition: Definition) -> bool:
    """Return whether someone who is not signed in can fill in this form.

    A visitor cannot be shown whom to evaluate, be counted anonymously, or take a subject's section.
    """
    if PURPOSES[definition.purpose].sent == "never" or definition.anonymous:
        return False
    has_subject_section = any(
        isinstance(field, Section) and field.filled_by == "subject" for field in definition.fields
    )
    return not has_subject_section and not (definition.purpose == "evaluation" and definition.subject_key)


def digest_of(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def url(ask: Ask) -> str | None:
    """Return the request's personal link, if it has one."""
    token = ask.sealed_token and vault.unseal(ask.sealed_token)
    return external_url("personal.home", token=token) if token else None


def url_to_pass_on(access: Access, ask: Ask) -> str | None:
    """Return the personal link, if this user may copy it to pass it on.

    That is never so for a contract or an evaluation, which whoever holds the link could answer for the
    person.
    """
    definition = roster.definition_of(ask.form)
    if not definition or PURPOSES[definition.purpose].sent != "by_link":
        return None
    return url(ask) if ties.may_stand_in(access, definition, ask.record) else None


def send(
    access: Access,
    form: Form,
    records: Iterable[Person | Supplier],
    *,
    days: int = USUAL_DAYS,
    required: bool = False,
    language: str | None = None,
) -> list[Ask]:
    """Send the form to these recipients, and return their requests.

    Whoever has it and has not finished is reminded. One who has answered for good is only listed.
    """
    definition = roster.definition_of(form)
    if not definition or not is_sendable(form, access.workspace.id):
        raise NotSendable
    if not 1 <= days <= MOST_DAYS:
        raise Invalid.at("days", Message("Use 1 to %(limit)s days.", limit=MOST_DAYS))
    purpose = PURPOSES[definition.purpose]
    # Without the lock, two sends at once could each make a request for the same recipient.
    organizations.lock_tenant()
    earlier = {
        status.ask.record.id: status.ask
        for status in roster.of(form, access.workspace.id)
        if status.state != "answered" or purpose.once_per_subject
    }
    spent = _spent(form, earlier.values())
    fillers = {
        member.user.id for member in everyone_in(access.workspace.id) if catalog.may_fill(member, form)
    }
    asks = []
    for record in dict.fromkeys(records):
        if ("person" if isinstance(record, Person) else "supplier") not in purpose.about:
            raise Invalid.at("to", Message("Choose from the list."))
        place = {
            "form_id": form.id,
            "workspace_id": access.workspace.id,
            subjects.column_for(record): record.id,
        }
        ask = earlier.get(record.id) or Ask(**place, id=uuid.uuid4())
        if ask.key in spent:
            revoke(ask)
            db.session.flush()
            ask = Ask(**place, id=uuid.uuid4(), required=ask.required, language=ask.language)
        ask.by_id, ask.sent_at, ask.language = access.user.id, now(), language or ask.language
        ask.required = bool(ask.required or required) and definition.purpose == "signature_contract"
        signs_in = purpose.sent == "to_people" and isinstance(record, Person) and record.user_id in fillers
        _set_link(ask, None if signs_in or not can_go_by_link(definition) else days)
        asks.append(ask)
    store(*asks)
    for status in roster.standings(form, asks):
        if status.state != "answered":
            SENT.emit(ask_id=status.ask.id)
    return asks


def _spent(form: Form, asks: Iterable[Ask]) -> set[str]:
    """Return the keys of the requests whose one submission no longer counts, and that so need a new link."""
    keys = [ask.key for ask in asks]
    query = sa.select(Submission).filter_by(form_id=form.id).where(Submission.idempotency_key.in_(keys))
    return {
        submission.idempotency_key
        for submission in db.session.scalars(query)
        if submission.deleted_at or submission.is_rejected_contract
    }


def remind(access: Access, form: Form) -> None:
    """Send the form again to those who have yet to answer.

    With an anonymous form every row is touched, or the change log would show who has answered.
    """
    is_anonymous = (definition := roster.definition_of(form)) and definition.anonymous
    standings = roster.of(form, access.workspace.id)
    send(
        access,
        form,
        [status.ask.record for status in standings if is_anonymous or status.state != "answered"],
    )


def _set_link(ask: Ask, days: int | None) -> None:
    """Give the request a link that works for at least so many days, or with None no link.

    One that has expired is replaced, so that it stays dead wherever it has got to.
    """
    if days is None:
        ask.token_digest = ask.sealed_token = ask.expires_at = None
        return
    if ask.has_expired or not url(ask):
        token = secrets.token_urlsafe(24)
        ask.token_digest, ask.sealed_token = digest_of(token), vault.seal(token)
    ask.expires_at = max(now() + dt.timedelta(days=days), ask.expires_at or now())


def keep_open(ask: Ask) -> None:
    """Give a link's holder at least the usual time again, since they are asked for more."""
    if ask.expires_at and ask.expires_at < now() + dt.timedelta(days=USUAL_DAYS):
        _set_link(ask, USUAL_DAYS)


def for_change(access: Access, form: Form, ask_id: uuid.UUID) -> Ask:
    """Return one of the form's requests here that is not revoked, or raise `NotFound`."""
    query = sa.select(Ask).filter_by(
        id=ask_id, form_id=form.id, workspace_id=access.workspace.id, revoked_at=None
    )
    return found(db.session.scalar(query))


def revoke(ask: Ask) -> None:
    """Withdraw a request: its link stops working, and nothing is required any more. What was sent stays."""
    ask.revoked_at = now()
