"""Serve the API route that lists the change log, with the same filters and words as its page."""

import datetime as dt
import uuid

import pydantic
from flask import Blueprint

from tenant_app.admin.changelog import log_search
from tenant_app.admin.changelog.log_presenter import DescribedChange, LogPresenter
from tenant_app.admin.changelog.logged_tables import LOGGED_TABLES, READ_LOG
from tenant_app.core.authorization import requires
from tenant_app.core.refusals import Invalid
from tenant_app.core.web.api import Listing, next_page_url, operation
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access

blueprint = Blueprint("changelog_api", __name__, url_prefix=WORKSPACE_API)


class LogQuery(log_search.LogFilter, extra="forbid"):
    """Filters the change log. `kind` is one that an entry has, such as `people`."""


class LoggedField(pydantic.BaseModel):
    """One changed field, in words. A value is empty if there was none, or if it is not shown."""

    label: str
    old: str
    new: str


class LogEntry(pydantic.BaseModel):
    """One change to one record."""

    id: int
    at: dt.datetime
    by: str
    by_id: uuid.UUID | None = pydantic.Field(description="None for the system, a guest or an erased name.")
    asked_by: str | None = pydantic.Field(description="Who asked for it, if it needed approval.")
    asked_by_id: uuid.UUID | None
    source: str = pydantic.Field(description="page, api or system.")
    workspace_id: uuid.UUID | None
    kind: str
    record_id: uuid.UUID
    name: str
    action: str = pydantic.Field(
        description="created, changed, published, submitted, trashed, restored, deleted or erased."
    )
    changes: list[LoggedField]


def _entry(described: DescribedChange) -> LogEntry:
    change = described.change
    return LogEntry(
        id=change.id,
        at=change.at.astimezone(dt.UTC),
        by=described.who,
        by_id=described.who_id,
        asked_by=described.asked_by or None,
        asked_by_id=described.asked_by_id,
        source=change.source,
        workspace_id=change.workspace_id,
        kind=change.table_name,
        record_id=change.row_id,
        name=described.title,
        action=described.deed,
        changes=[
            LoggedField(label=field.label, old=field.old, new=field.new) for field in described.differences
        ],
    )


@blueprint.get("/changes")
@requires(READ_LOG)
@operation("Change log", HTTP_200=Listing[LogEntry])
def list_changes(query: LogQuery) -> Listing[LogEntry]:
    """List who changed what, and who asked for it, newest first."""
    if query.kind and query.kind not in LOGGED_TABLES:
        raise Invalid.at("kind", Message("The change log has no such kind of record."))
    reader = LogPresenter(access())
    page = log_search.page(log_search.matching(access(), query, reader.names), query.after)
    return Listing[LogEntry](
        data=[_entry(described) for described in reader.entries(page.rows)],
        next=next_page_url(str(page.cursor) if page.cursor else None),
    )
