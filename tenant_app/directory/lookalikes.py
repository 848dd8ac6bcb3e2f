"""People who may be listed twice. They are proposed to a manager, and never merged without one."""

import uuid
from collections.abc import Callable, Sequence

import sqlalchemy as sa
from rapidfuzz import fuzz
from sqlalchemy.orm import aliased, selectinload

from tenant_app.core.database import db, now, store
from tenant_app.core.refusals import Conflict, found
from tenant_app.core.searching import words_of
from tenant_app.definition.messages import Message
from tenant_app.directory.editing import Editor
from tenant_app.directory.models import STANDS, Decision, Lookalike, Patch, Person, ShiftClaim, Step
from tenant_app.directory.tables import PEOPLE
from tenant_app.tenants.access import Access
from tenant_app.tenants.models import Workspace
from tenant_app.trash import trash

NEARLY = 88
MOST_FOR_ONE = 5

ON_MERGE: list[Callable[[Person, Person], None]] = []
"""Called with the record that goes and the one that stays, by areas that point at people."""


def _likeness(one: Person, other: Person) -> int:
    ours, theirs = words_of(one.name), words_of(other.name)
    # "Ana Ruiz" may be "Ana Ruiz Soto".
    is_within = min(len(ours), len(theirs)) > 1 and ({*ours} <= {*theirs} or {*theirs} <= {*ours})
    by_name = is_within or fuzz.token_sort_ratio(" ".join(ours), " ".join(theirs)) >= NEARLY
    return by_name + sum(
        2 for key in ("email", "phone") if getattr(one, key) and getattr(one, key) == getattr(other, key)
    )


def propose(person: Person) -> int:
    """Returns how many earlier records are like this one."""
    earlier = PEOPLE.seen_from(person.workspace_id).where(
        Person.id != person.id, Person.created_at <= person.created_at
    )
    known = set(db.session.scalars(sa.select(Lookalike.like_id).filter_by(person_id=person.id)))
    scored = [(score, other) for other in db.session.scalars(earlier) if (score := _likeness(person, other))]
    likeliest = [
        other
        for _, other in sorted(scored, key=lambda pair: -pair[0])[:MOST_FOR_ONE]
        if other.id not in known
    ]
    store(
        *(
            Lookalike(workspace_id=person.workspace_id, person_id=person.id, like_id=other.id)
            for other in likeliest
        )
    )
    return len(likeliest)


def _waiting(access: Access) -> sa.Select[Lookalike]:
    new, old = aliased(Person), aliased(Person)
    return (
        sa.select(Lookalike)
        .filter_by(workspace_id=access.workspace.id, status=Decision.PENDING)
        .join(new, sa.and_(new.id == Lookalike.person_id, new.deleted_at.is_(None)))
        .join(old, sa.and_(old.id == Lookalike.like_id, old.deleted_at.is_(None)))
    )


def waiting(access: Access) -> Sequence[Lookalike]:
    query = _waiting(access).options(selectinload(Lookalike.person), selectinload(Lookalike.like))
    return db.session.scalars(query.order_by(Lookalike.created_at).limit(50)).all()


def for_decision(access: Access, lookalike_id: uuid.UUID) -> Lookalike:
    return found(
        db.session.scalar(
            _waiting(access).where(Lookalike.id == lookalike_id).with_for_update(key_share=True)
        )
    )


def keep_apart(access: Access, pair: Lookalike) -> None:
    pair.status, pair.decided_by_id, pair.decided_at = Decision.REJECTED, access.user.id, now()


def merge(access: Access, pair: Lookalike, take: Sequence[str], version: int | None) -> Patch | None:
    """The earlier record stays, with the newcomer's values for the columns in `take`, by the data rules."""
    access.require(PEOPLE.permission("delete"))
    gone, kept = pair.person, pair.like
    if gone.user_id:
        raise Conflict(Message("The newer record is linked to a member. Unlink it first."))
    # The head office has the last word on a record of the whole tenant's.
    db.session.refresh(kept, with_for_update={"key_share": True})
    is_ours = kept.workspace_id == access.workspace.id
    editor = Editor(PEOPLE, db.session.get_one(Workspace, kept.workspace_id), access)
    theirs = Editor.of(access, PEOPLE).values(gone)
    values = {
        key: theirs[key]
        for key in take
        if key in theirs.keys() - editor.unreadable and theirs[key] is not None
    }
    patch = editor.save(kept, values, version, unsure=not is_ours).patch
    _move_claims(gone, kept)
    _move_patches(gone, kept)
    for move in ON_MERGE:
        move(gone, kept)
    trash.discard(gone)
    pair.status, pair.decided_by_id, pair.decided_at = Decision.APPROVED, access.user.id, now()
    return patch


def _move_claims(gone: Person, kept: Person) -> None:
    """Where both have claimed a slot, the claim that has come further stays."""
    for claim in db.session.scalars(sa.select(ShiftClaim).where(STANDS).filter_by(person_id=gone.id)).all():
        rival = db.session.scalar(sa.select(ShiftClaim).filter_by(person_id=kept.id, slot_id=claim.slot_id))
        if not rival:
            claim.person_id = kept.id
        elif rival.status is Decision.CANCELLED or claim.status is Decision.APPROVED:
            rival.status = claim.status


def _move_patches(gone: Person, kept: Person) -> None:
    """What the newcomer gave and is still waiting is now proposed for the record that stays."""
    waiting = {"record_id": gone.id, "step": Step.UPDATE, "status": Decision.PENDING}
    for patch in db.session.scalars(sa.select(Patch).filter_by(**waiting)):
        patch.record_id, patch.workspace_id = kept.id, kept.workspace_id
        patch.changes = {key: [PEOPLE.get(kept, key), new] for key, (_, new) in patch.changes.items()}
