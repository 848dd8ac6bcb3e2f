"""Define the nightly cleanup that every tenant gets, whatever retention its forms set.

It clears guests' IP addresses, abandoned drafts, expired links, the trash and orphaned files, each after a
fixed number of days. `retention_run.py` runs it.
"""

import datetime as dt
import uuid
from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass

import sqlalchemy as sa

from tenant_app.core import data_inventory
from tenant_app.core.db.database import db, now
from tenant_app.core.files import tenant_files
from tenant_app.definition.messages import Message
from tenant_app.documents import document_images
from tenant_app.filling.form_requests.models import FormRequest
from tenant_app.filling.public.models import PublicLink
from tenant_app.organizations.tenants.models import Membership
from tenant_app.recordkeeping.trash import purge
from tenant_app.submissions import signatures
from tenant_app.submissions.erasure import answer_erasure, legal_holds
from tenant_app.submissions.models import IS_ON_RECORD, IS_REAL, Signature, Submission
from tenant_app.submissions.reading import pdf_requests

BATCH = 500


@dataclass(frozen=True)
class CleanupRule:
    """Describes one kind of thing to clear, and after how many days."""

    label: Message
    days: int
    clear: Callable[[dt.datetime], int]
    """Clears a batch of what is older than the given time, and returns how much. It is called until 0."""

    def do(self) -> int:
        """Clear one batch, and return how much was cleared."""
        return self.clear(now() - dt.timedelta(days=self.days))


def _forget_ip_addresses(before: dt.datetime) -> int:
    """Erase guests' IP addresses from signatures, the only place where they are stored unhashed."""
    query = sa.select(Signature).where(
        Signature.identified_by.in_(["public_link", "personal_link"]),
        Signature.address.is_not(None),
        Signature.created_at < before,
        ~sa.exists().where(Submission.id == Signature.submission_id, legal_holds.IS_HELD),
    )
    batch = db.session.scalars(query.limit(BATCH).with_for_update()).all()
    for signature in batch:
        signatures.forget_address(signature)
        pdf_requests.delete_for([signature.submission_id])
    return len(batch)


def _delete_abandoned_drafts(before: dt.datetime) -> int:
    """Delete untouched drafts, except those that are signed, held, or behind a personal link that works."""
    is_signed = sa.exists().where(Signature.submission_id == Submission.id)
    link = sa.exists().where(
        Submission.idempotency_key == "ask-" + sa.cast(FormRequest.id, sa.Text), Submission.by_link
    )
    has_live_link = link.where(FormRequest.expires_at > now(), FormRequest.revoked_at.is_(None))
    # A shared checklist that was never finished is part of the record, with any failures in it.
    abandoned = (IS_REAL, ~IS_ON_RECORD, Submission.updated_at < before, ~is_signed, ~has_live_link)
    batch = answer_erasure.lock_where(*abandoned, ~legal_holds.IS_HELD, most=BATCH)
    answer_erasure.delete(batch)
    return len(batch)


def _clear_expired_links(before: dt.datetime) -> int:
    """Delete ended public links, destroy the tokens of ended personal links, and trash expired invitations.

    Until then, whoever follows one is told that it has expired. A personal link's recipient stays on the
    list.
    """
    ended = sa.func.least(FormRequest.expires_at, FormRequest.revoked_at) < before
    personal = sa.update(FormRequest).where(ended, FormRequest.sealed_token.is_not(None))
    unusable = personal.values(sealed_token=None, token_digest=sa.cast(FormRequest.id, sa.Text)).returning(
        FormRequest.id
    )
    public = (
        sa.delete(PublicLink)
        .where(sa.func.least(PublicLink.expires_at, PublicLink.revoked_at) < before)
        .returning(PublicLink.id)
    )
    invited = sa.update(Membership).where(Membership.invited_until < before, Membership.deleted_at.is_(None))
    withdrawn = invited.values(deleted_at=now()).returning(Membership.id)
    return sum(len(db.session.scalars(statement).all()) for statement in (unusable, public, withdrawn))


def _delete_orphaned_files(before: dt.datetime) -> int:
    """Delete stored files that no row accounts for. A crash between a write and its commit leaves those."""
    owners, files, count = defaultdict(list), tenant_files(), 0
    for holding in data_inventory.declarations():
        for folder in holding.folders:
            owners[folder].append(holding.table)
    for folder in (*owners, "documents"):
        images = document_images.file_keys_in_use() if folder == "documents" else set()
        for batch in files.listing(folder):
            old = {key for key, written in batch.items() if written < before}
            orphans = _keys_without_row(old, owners[folder]) if folder != "documents" else old - images
            files.delete_now(orphans)
            count += len(orphans)
    return count


def _keys_without_row(keys: Collection[str], tables: list[sa.Table]) -> set[str]:
    """Return the keys whose file name begins with an id that none of the tables has."""
    ids = {}
    for key in keys:
        with suppress(ValueError):
            ids[key] = uuid.UUID(key.partition("/")[2][:36])
    rows = (sa.select(table.c.id).where(table.c.id.in_(ids.values())) for table in tables)
    known = set(db.session.scalars(sa.union_all(*rows))) if ids else set()
    return {key for key, row_id in ids.items() if row_id not in known}


CLEANUP_RULES = {
    "addresses": CleanupRule(Message("Network addresses of guests who signed"), 30, _forget_ip_addresses),
    "drafts": CleanupRule(Message("Drafts that nobody has touched"), 90, _delete_abandoned_drafts),
    "links": CleanupRule(Message("Expired links and invitations"), 30, _clear_expired_links),
    "trash": CleanupRule(
        Message("Things in the trash"),
        purge.KEPT_FOR.days,
        lambda before: purge.delete_before(before, BATCH),
    ),
    "orphans": CleanupRule(Message("Unused uploads"), 7, _delete_orphaned_files),
}
