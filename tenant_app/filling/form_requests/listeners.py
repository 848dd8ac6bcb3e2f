"""Tell recipients that they were sent a form, and tell a personal link's holder what a reviewer decided.

It also tells shift claims which contracts are unsigned, and follows a merge of two people's records.
"""

import uuid

import sqlalchemy as sa

from tenant_app.accounts.models import User
from tenant_app.asking import roster, sending
from tenant_app.asking.models import Ask
from tenant_app.core import language
from tenant_app.core.database import db, now
from tenant_app.core.links import external_url, path_for
from tenant_app.definition.text import pick
from tenant_app.directory import lookalikes
from tenant_app.directory.models import Person
from tenant_app.forms import catalog
from tenant_app.notices import mailing, posting
from tenant_app.notices.models import Kind
from tenant_app.shifts import claiming
from tenant_app.submissions import history, subjects, turns
from tenant_app.submissions.models import Act, Entry, Review, Submission
from tenant_app.submissions.timeline import REVIEW_NAMES
from tenant_app.tenants.access import Access, Visitor, held_by
from tenant_app.tenants.models import Workspace


def _mail(ask: Ask, kind: Kind, by_id: uuid.UUID | None, entry: Entry | None = None) -> None:
    """Mail the recipient in their own language, with their link unless it has expired."""
    workspace, by = (
        db.session.get_one(Workspace, ask.workspace_id),
        db.session.get(User, by_id) if by_id else None,
    )
    if ask.revoked_at or not ask.record.email or not (url := sending.url(ask)):
        return
    with language.speaking(ask.language or subjects.language_of(ask.record) or workspace.tenant.language):
        values = {
            "form": pick(ask.form.title, language.wanted()),
            "location": workspace.name,
            "name": by.display_name if by else workspace.tenant.name,
            "outcome": str(REVIEW_NAMES[Review(entry.act)]) if entry else "",
        }
        mailing.send_to_stranger(
            kind, values, workspace.tenant, ask.record.email, "" if ask.has_expired else url
        )


@sending.SENT.listener(name="deliver")
def deliver(ask_id: uuid.UUID) -> None:
    """Mail a recipient their personal link, or post a notice to one who signs in."""
    if not (ask := db.session.get(Ask, ask_id)) or ask.revoked_at:
        return
    if ask.token_digest:
        _mail(ask, Kind.ASKED, ask.by_id)
    elif (
        ask.person
        and (member := held_by(ask.person.user_id, ask.workspace_id))
        and catalog.may_fill(member, ask.form)
    ):
        path = path_for("filling.fill", workspace_id=ask.workspace_id, slug=ask.form.slug)
        posting.post_about(
            Kind.ASKED, posting.Work(ask.workspace_id, ask.form_id, path, named_id=ask.by_id), [member]
        )


def _came_by_link(submission_id: uuid.UUID, **_: uuid.UUID) -> bool:
    return db.session.get_one(Submission, submission_id).by_link


@history.RECORDED.listener(name="tell_link_holder", only_if=_came_by_link)
def tell_link_holder(submission_id: uuid.UUID, entry_id: uuid.UUID) -> None:
    """Mail a link's holder about what a reviewer has opened for them, a rejection, or the last approval."""
    submission, entry = db.session.get(Submission, submission_id), db.session.get(Entry, entry_id)
    if not submission or not entry or not entry.by_id or submission.deleted_at:
        return
    if not (ask := db.session.get(Ask, uuid.UUID(submission.idempotency_key.removeprefix("ask-")))):
        return
    visitor = Visitor(submission.workspace.tenant, submission.workspace, None)
    is_open_to_holder = any(turn.section == entry.section for turn in turns.waiting(visitor, submission))
    if is_open_to_holder and entry.act in (Act.CHANGES_REQUESTED, Act.OPENED):
        sending.keep_open(ask)
        is_change = entry.act is Act.CHANGES_REQUESTED
        _mail(ask, Kind.OUTCOME if is_change else Kind.HAND_OFF, entry.by_id, entry if is_change else None)
    elif entry.act is Act.REJECTED or (
        submission.review is Review.APPROVED and entry is _last_approval(submission)
    ):
        _mail(ask, Kind.OUTCOME, entry.by_id, entry)


def _last_approval(submission: Submission) -> Entry | None:
    return next((entry for entry in reversed(history.of(submission)) if entry.act is Act.APPROVED), None)


def contracts_owed(access: Access, person: Person) -> list[claiming.Contract]:
    """List the required contracts that a person has yet to sign, each with an address.

    That leads the person to the contract, and a manager to its recipients.
    """

    def address(ask: Ask) -> str:
        if person.user_id == access.user.id:
            return sending.url(ask) or external_url(
                "filling.fill", workspace_id=ask.workspace_id, slug=ask.form.slug
            )
        return external_url("asking.index", workspace_id=ask.workspace_id, form_id=ask.form_id)

    return [
        claiming.Contract(pick(ask.form.title, language.wanted()), address(ask))
        for ask in roster.unsigned(person, access.workspace.id)
    ]


def move_asks(gone: Person, kept: Person) -> None:
    """Move a merged person's requests to the record that is kept, and expire their links.

    Those were mailed to the newcomer, and must not open the other's record.
    """
    for ask in db.session.scalars(sa.select(Ask).filter_by(subject_id=gone.id)):
        ask.subject_id, ask.expires_at = kept.id, ask.expires_at and now()


claiming.OWED.append(contracts_owed)
lookalikes.ON_MERGE.append(move_asks)
