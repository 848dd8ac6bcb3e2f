"""Runs the background jobs that write an export's file and delete it an hour later."""

import functools
import logging
import tempfile
import uuid
from pathlib import Path

from tenant_app.core import language, waiting
from tenant_app.core.database import db
from tenant_app.core.files import tenant_files
from tenant_app.core.refusals import found
from tenant_app.exports import making, requesting
from tenant_app.exports.models import Export, ExportStatus, Format
from tenant_app.forms import catalog
from tenant_app.inbox.listing import Listing
from tenant_app.inbox.selection import Selection
from tenant_app.tenants.access import Access, held_by

log = logging.getLogger(__name__)


@requesting.EXPORT_REQUESTED.listener("exports", name="make_export")
def make_export(export_id: uuid.UUID) -> None:
    """Write a waiting export's file, and schedule its deletion.

    A failure is not retried. It is shown to the user who is waiting, and they can ask again.
    """
    # The lock makes an erasure wait for this file, which it then deletes.
    export = db.session.get(Export, export_id, with_for_update=True)
    if not export or export.status is not ExportStatus.WAITING:
        return
    try:
        with db.session.begin_nested(), language.speaking(export.language):
            _write_and_upload(export)
    except Exception as error:
        # The error's message is not logged, because it may quote an answer.
        log.error("Export %s failed: %s", export_id, type(error).__name__)
        export.status = ExportStatus.FAILED
    export.query = ""
    requesting.EXPORT_EXPIRED.emit(delay=requesting.KEPT_FOR, export_id=export.id)


def _write_and_upload(export: Export) -> None:
    """Write the file with the rights that its requester has now, store it, and record what it holds."""
    access = found(held_by(export.requested_by_id, export.workspace_id))
    language.fall_back_to(access.tenant.language)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "export"
        made = requesting.MAKERS[export.format](access, export, path)
        tenant_files().upload(export.file_key, path)
    export.included = {str(form_id): sorted(keys) for form_id, keys in made.included.items()}
    export.status, export.rows, export.everywhere = ExportStatus.READY, made.rows, access.sees_everywhere


def _write_spreadsheet(access: Access, export: Export, path: Path) -> requesting.Made:
    form = catalog.for_reading(access, export.form_id) if export.form_id else None
    listing = Listing(access, form, Selection.of(export.query), language.wanted(), export.only_finished)
    report = functools.partial(waiting.report, export.id)
    source = making.Source(listing, personal=export.personal, report=report)
    (making.write_csv if export.format is Format.CSV else making.write_xlsx)(source, path)
    return requesting.Made(source.done, {form_id: layout.keys for form_id, layout in source.layouts.items()})


requesting.MAKERS.update(dict.fromkeys((Format.CSV, Format.XLSX), _write_spreadsheet))


@requesting.EXPORT_EXPIRED.listener(name="delete_export")
def delete_export(export_id: uuid.UUID) -> None:
    if export := db.session.get(Export, export_id):
        requesting.expire(export)
