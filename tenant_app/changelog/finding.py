"""Which entries a user may see, and searching among them."""

import datetime as dt
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import pydantic
import sqlalchemy as sa
from werkzeug.datastructures import MultiDict

from tenant_app.audit.models import Change, ChangedValue
from tenant_app.changelog import vocabulary
from tenant_app.changelog.kinds import KINDS, Kind
from tenant_app.changelog.names import Names
from tenant_app.core import paging, scope, searching
from tenant_app.core.database import db
from tenant_app.core.refusals import Forbidden, Invalid, NotFound
from tenant_app.definition.faults import explain, path_of
from tenant_app.definition.text import folded
from tenant_app.inbox.selection import Day
from tenant_app.tenants.access import Access

Condition = sa.ColumnElement[bool]

_DRAFT_SAVES = sa.and_(
    Change.table_name.in_(["submissions", "form_versions", "document_versions"]),
    Change.action == "update",
    ~Change.fields.overlap(["published_at", "submitted_at", "delegate_id"]),
    ~sa.exists().where(ChangedValue.change_id == Change.id),
)


class Wanted(pydantic.BaseModel):
    q: str = pydantic.Field("", max_length=200)
    kind: str | None = None
    location: uuid.UUID | None = None
    since: Day | None = pydantic.Field(None, alias="from")
    until: Day | None = pydantic.Field(None, alias="to")
    drafts: bool = False
    """Whether to list each save of a draft. There are many."""
    after: int | None = pydantic.Field(None, ge=0, lt=2**63)

    @classmethod
    def read(cls, given: MultiDict[str, str]) -> Self:
        try:
            return cls.model_validate({name: value for name, value in given.items() if value})
        except pydantic.ValidationError as refusal:
            raise Invalid.at(path_of(refusal.errors()[0]), explain(refusal.errors()[0])) from None


@dataclass(frozen=True)
class Page:
    rows: Sequence[Change]
    cursor: int | None


def page(where: Condition, after: int | None, size: int = paging.PAGE_SIZE) -> Page:
    """The latest first."""
    query = sa.select(Change).where(where, sa.true() if after is None else Change.id < after)
    rows = db.session.scalars(query.order_by(Change.id.desc()).limit(size + 1)).all()
    return Page(rows[:size], rows[size - 1].id if len(rows) > size else None)


def pages(where: Condition) -> Iterator[Page]:
    yield (one := page(where, None, 1000))
    while one.cursor:
        yield (one := page(where, one.cursor, 1000))


def matching(access: Access, wanted: Wanted, names: Names) -> Condition:
    """In the user's workspace, or from the head office in all."""
    return sa.and_(sa.true(), *_conditions(access, wanted, names))


def _conditions(access: Access, wanted: Wanted, names: Names) -> Iterator[Condition]:
    for place in filter(None, (wanted.location, None if access.sees_everywhere else access.workspace.id)):
        yield Change.workspace_id == place
    if wanted.kind:
        yield Change.table_name == wanted.kind
    if wanted.since:
        yield Change.at >= dt.datetime.combine(wanted.since, dt.time.min, access.zone)
    if wanted.until:
        yield Change.at <= dt.datetime.combine(wanted.until, dt.time.max, access.zone)
    if not wanted.drafts:
        yield ~_DRAFT_SAVES
    if words := searching.words_of(wanted.q)[: searching.MOST_WORDS]:
        titles = _titles(names)
        yield from (_mentions(word, titles, names) for word in words)


def _titles(names: Names) -> dict[uuid.UUID, str]:
    """Of every row that has a name of its own."""
    titles = dict(names.users)
    for kind in KINDS.values():
        if callable(kind.title) and kind.name != "users":
            names.load(kind, row_ids := db.session.scalars(sa.select(kind.model.id)).all())
            titles |= {row_id: names.of(kind, row_id) for row_id in row_ids}
    return {row_id: folded(title) for row_id, title in titles.items()}


def _mentions(word: str, titles: dict[uuid.UUID, str], names: Names) -> Condition:
    """In who did it, in the record's kind or name, or in a field's name. Values are never searched."""
    ids = sa.literal([row_id for row_id, title in titles.items() if word in title], sa.ARRAY(sa.Uuid))
    fields = [
        name for name, label in (vocabulary.SHOWN | vocabulary.NAMED).items() if word in folded(str(label))
    ]
    named_after = (
        Change.row_id.in_(sa.select(kind.model.id).where(getattr(kind.model, kind.title) == sa.any_(ids)))
        for kind in KINDS.values()
        if kind.title in ("user_id", "form_id")
    )
    return sa.or_(
        *(
            column == sa.any_(ids)
            for column in (names.as_actor, Change.row_id, Change.part_of_id, Change.workspace_id)
        ),
        Change.table_name.in_([name for name, kind in KINDS.items() if word in folded(str(kind.label))]),
        sa.and_(Change.action == "update", Change.fields.overlap(fields)),
        *named_after,
    )


def about(access: Access, kind: Kind, row_id: uuid.UUID, names: Names) -> Condition:
    """One record's history, with that of those of its parts which the user may see."""
    row = names.row(kind, row_id)
    owner = getattr(row, "id" if kind.name == "tenants" else "tenant_id", scope.SYSTEM_TENANT)
    place = row_id if kind.name == "workspaces" else getattr(row, "workspace_id", None)
    everywhere = access.tenant_role is not None
    if not row or owner != access.tenant.id or not (everywhere or place == access.workspace.id):
        raise NotFound
    if not access.holds(kind.permission):
        raise Forbidden
    parts = Change.table_name.in_([name for name, one in KINDS.items() if access.holds(one.permission)])
    here = sa.true() if everywhere else Change.workspace_id == place
    return sa.and_(
        sa.or_(Change.row_id == row_id, sa.and_(Change.part_of_id == row_id, parts, here)), ~_DRAFT_SAVES
    )
