"""What is cleared in every tenant, whatever its forms say, and after how long."""

import datetime as dt
import uuid
from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass

import sqlalchemy as sa

from tenant_app.asking.models import Ask
from tenant_app.core import inventory
from tenant_app.core.database import db, now
from tenant_app.core.files import tenant_files
from tenant_app.definition.messages import Message
from tenant_app.documents import pictures
from tenant_app.public.models import Link
from tenant_app.submissions import erasing, holds, renders, signatures
from tenant_app.submissions.models import IS_ON_RECORD, IS_REAL, Signature, Submission
from tenant_app.tenants.models import Membership
from tenant_app.trash import emptying

BATCH = 500


@dataclass(frozen=True)
class Chore:
    label: Message
    days: int
    clear: Callable[[dt.datetime], int]
    """Clears some of what is older than this, and says how much. It is called until it finds none."""

    def do(self) -> int:
        return self.clear(now() - dt.timedelta(days=self.days))


def _addresses(before: dt.datetime) -> int:
    """A signature is the one place where a visitor's address is kept as it is."""
    query = sa.select(Signature).where(
        Signature.identified_by.in_(["public_link", "personal_link"]),
        Signature.address.is_not(None),
        Signature.created_at < before,
        ~sa.exists().where(Submission.id == Signature.submission_id, holds.IS_HELD),
    )
    for signature in (batch := db.session.scalars(query.limit(BATCH).with_for_update()).all()):
        signatures.forget_address(signature)
        renders.delete_for([signature.submission_id])
    return len(batch)


def _drafts(before: dt.datetime) -> int:
    is_signed = sa.exists().where(Signature.submission_id == Submission.id)
    link = sa.exists().where(
        Submission.idempotency_key == "ask-" + sa.cast(Ask.id, sa.Text), Submission.by_link
    )
    has_live_link = link.where(Ask.expires_at > now(), Ask.revoked_at.is_(None))
    # A shared checklist that was never finished is part of the record, with any failures in it.
    abandoned = (IS_REAL, ~IS_ON_RECORD, Submission.updated_at < before, ~is_signed, ~has_live_link)
    erasing.delete(batch := erasing.locked(*abandoned, ~holds.IS_HELD, most=BATCH))
    return len(batch)


def _links(before: dt.datetime) -> int:
    """Until then, whoever follows one is told that it has expired. Who was asked stays on the list."""
    ended = sa.func.least(Ask.expires_at, Ask.revoked_at) < before
    personal = sa.update(Ask).where(ended, Ask.sealed_token.is_not(None))
    unusable = personal.values(sealed_token=None, token_digest=sa.cast(Ask.id, sa.Text)).returning(Ask.id)
    public = (
        sa.delete(Link).where(sa.func.least(Link.expires_at, Link.revoked_at) < before).returning(Link.id)
    )
    invited = sa.update(Membership).where(Membership.invited_until < before, Membership.deleted_at.is_(None))
    withdrawn = invited.values(deleted_at=now()).returning(Membership.id)
    return sum(len(db.session.scalars(one).all()) for one in (unusable, public, withdrawn))


def _orphans(before: dt.datetime) -> int:
    """Files that no row accounts for, as a crash between writing one and committing leaves them."""
    owners, files, count = defaultdict(list), tenant_files(), 0
    for holding in inventory.holdings():
        for folder in holding.folders:
            owners[folder].append(holding.table)
    for folder in (*owners, "documents"):
        images = pictures.in_use() if folder == "documents" else set()
        for some in files.listing(folder):
            old = {key for key, written in some.items() if written < before}
            orphans = _unowned(old, owners[folder]) if folder != "documents" else old - images
            files.delete_now(orphans)
            count += len(orphans)
    return count


def _unowned(keys: Collection[str], tables: list[sa.Table]) -> set[str]:
    ids = {}
    for key in keys:
        with suppress(ValueError):
            ids[key] = uuid.UUID(key.partition("/")[2][:36])
    rows = (sa.select(table.c.id).where(table.c.id.in_(ids.values())) for table in tables)
    known = set(db.session.scalars(sa.union_all(*rows))) if ids else set()
    return {key for key, row_id in ids.items() if row_id not in known}


CHORES = {
    "addresses": Chore(Message("Network addresses of guests who signed"), 30, _addresses),
    "drafts": Chore(Message("Drafts that nobody has touched"), 90, _drafts),
    "links": Chore(Message("Expired links and invitations"), 30, _links),
    "trash": Chore(
        Message("Things in the trash"),
        emptying.KEPT_FOR.days,
        lambda before: emptying.delete_before(before, BATCH),
    ),
    "orphans": Chore(Message("Uploads that nothing uses"), 7, _orphans),
}
