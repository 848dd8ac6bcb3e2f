"""Asking a worker for an export, fetching it, and the record of those that were made."""

import datetime as dt
import uuid
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, NamedTuple

import sqlalchemy as sa
from flask import Response
from sqlalchemy.orm import selectinload

from tenant_app.core import language, paging, waiting
from tenant_app.core.access import ADMINS, Permission
from tenant_app.core.database import db, store
from tenant_app.core.events import Event
from tenant_app.core.files import tenant_files
from tenant_app.core.refusals import Gone, TooMany, found
from tenant_app.definition.messages import Message
from tenant_app.exports.models import Bundle, Export, ExportStatus, Format
from tenant_app.forms import catalog, policy
from tenant_app.forms.models import Form
from tenant_app.inbox.listing import Listing
from tenant_app.tenants.access import Access

KEPT_FOR = dt.timedelta(hours=1)
MOST_WAITING = 5
SEE_ALL_EXPORTS = Permission("exports.oversee", ADMINS, only_reads=True)

EXPORT_REQUESTED = Event("export.requested")
EXPORT_EXPIRED = Event("export.expired")

_MEDIA_TYPES = {
    Format.PDF: "application/pdf",
    Format.CSV: "text/csv",
    Format.ZIP: "application/zip",
    Format.XLSX: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class Made(NamedTuple):
    rows: int
    included: dict[uuid.UUID, Collection[str]]


Maker = Callable[[Access, Export, Path], Made]

MAKERS: dict[Format, Maker] = {}
"""Each writes an export's file at the path, with no more than this user may read."""
BUNDLE_NEEDS: dict[Bundle, Permission] = {}


def request(listing: Listing, file_format: Format, *, personal: bool) -> Export:
    listing.check()
    return begin(
        listing.access,
        form_id=listing.form and listing.form.id,
        format=file_format,
        query=listing.selection.query,
        only_finished=listing.only_finished,
        personal=personal,
    )


def begin(access: Access, **what: Any) -> Export:
    whose = {"workspace_id": access.workspace.id, "requested_by_id": access.user.id}
    unmade = sa.select(sa.func.count(Export.id)).filter_by(**whose, status=ExportStatus.WAITING)
    if db.session.scalars(unmade).one() >= MOST_WAITING:
        raise TooMany(
            10, Message("You have %(limit)s exports waiting. Let one finish first.", limit=MOST_WAITING)
        )
    store(export := Export(**whose, **what, language=language.current()))
    EXPORT_REQUESTED.emit(export_id=export.id)
    return export


def by_id(access: Access, export_id: uuid.UUID) -> Export:
    query = sa.select(Export).filter_by(
        id=export_id, workspace_id=access.workspace.id, requested_by_id=access.user.id
    )
    return found(db.session.scalar(query.execution_options(populate_existing=True)))


def log(access: Access, after: str | None) -> paging.Page[Export]:
    """The user's own. An admin sees who else has exported, and cannot fetch their files."""
    query = sa.select(Export).options(selectinload(Export.requested_by), selectinload(Export.form))
    if not access.sees_everywhere:
        query = query.filter_by(workspace_id=access.workspace.id)
    if not access.can(SEE_ALL_EXPORTS):
        query = query.filter_by(requested_by_id=access.user.id)
    return paging.newest_first(query, Export.created_at, after)


def progress(export: Export) -> tuple[int, int] | None:
    return waiting.progress(export.id) if export.status is ExportStatus.WAITING else None


def download(access: Access, export: Export) -> Response:
    """Only while the user may still read all that is in it."""
    is_theirs = export.status is ExportStatus.READY and _may_still_read(access, export)
    if not (stream := is_theirs and tenant_files().stream(export.file_key)):
        raise Gone(Message("That export is no longer available. Make a new one."))
    stem = export.form.slug if export.form else access.tenant.code if export.bundle else access.workspace.slug
    name = f"{stem}-{access.workspace.local(export.created_at):%Y-%m-%d}.{export.format}"
    headers = {"Content-Disposition": f'attachment; filename="{name}"', "Content-Length": str(stream.size)}
    return Response(stream.chunks, mimetype=_MEDIA_TYPES[export.format], headers=headers)


def _may_still_read(access: Access, export: Export) -> bool:
    if export.bundle:
        return access.can(BUNDLE_NEEDS[export.bundle]) and access.identified_by != "pin"
    forms = db.session.scalars(sa.select(Form).where(Form.id.in_(export.included)))
    return (access.sees_everywhere or not export.everywhere) and all(
        not form.deleted_at
        and catalog.may_read(access, form)
        and policy.rights(form.field_policy, access.roles).unreadable.isdisjoint(
            export.included[str(form.id)]
        )
        for form in forms
    )


def expire(export: Export) -> None:
    if export.status is ExportStatus.READY:
        tenant_files().delete(export.file_key)
        export.status, export.included = ExportStatus.EXPIRED, {}


def expire_for(form: Form) -> None:
    """Those that may hold its answers."""
    expire_all(sa.or_(Export.form_id == form.id, Export.form_id.is_(None)))


def expire_all(*conditions: sa.ColumnElement[bool]) -> None:
    """This waits for any that is being written."""
    query = sa.select(Export).where(
        Export.status.in_([ExportStatus.WAITING, ExportStatus.READY]), *conditions
    )
    for export in db.session.scalars(query.with_for_update().execution_options(populate_existing=True)):
        expire(export)
