"""Store an uploaded spreadsheet, read its rows, run its import and delete it afterwards.

Only the user who uploaded a file can see it.
"""

import datetime as dt
import logging
import tempfile
import uuid
from pathlib import Path

import sqlalchemy as sa
from werkzeug.datastructures import FileStorage

from tenant_app.core import language, scope, waiting
from tenant_app.core.database import db, store
from tenant_app.core.events import Event
from tenant_app.core.files import tenant_files
from tenant_app.core.refusals import Conflict, Forbidden, Invalid, Refusal, found
from tenant_app.definition import limits
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.importing import targets
from tenant_app.importing.models import Status, Upload
from tenant_app.spreadsheets import grids, rows
from tenant_app.tenants.access import Access, held_by

log = logging.getLogger(__name__)

KEPT_FOR = dt.timedelta(hours=3)
MOST_FAULTS = 200

STARTED = Event("upload.started")
EXPIRED = Event("upload.expired")


def content_of(file: FileStorage | None) -> bytes:
    """Return an uploaded file's bytes. Raise `Invalid` if it is missing or too large."""
    if not file or not file.filename:
        raise Invalid.at("file", Message("Choose a file."))
    limit = limits.current().upload_bytes
    if len(content := bytes(file.read(limit + 1))) > limit:
        raise Invalid.at("file", limits.too_large(limit))
    return content


def _read(content: bytes, target: targets.Target, choices: rows.Choices) -> rows.Reading:
    try:
        return rows.read(content, target.columns, choices)
    except Unreadable as why:
        raise Invalid.at("file", why.message) from None


def receive(access: Access, target: str, file: FileStorage | None) -> Upload:
    """Store a file for previewing, and schedule its deletion. Raise `Invalid` if it is no spreadsheet."""
    targets.named(access, target)  # Building the target checks the user's rights.
    content = content_of(file)
    try:
        grids.read(content)
    except Unreadable as why:
        raise Invalid.at("file", why.message) from None
    name = "".join(filter(str.isprintable, (file and file.filename) or ""))[-120:]
    upload = Upload(
        workspace_id=access.workspace.id,
        by_id=access.user.id,
        target=target,
        name=name,
        language=language.current(),
    )
    store(upload)
    tenant_files().write(upload.file_key, content)
    EXPIRED.emit(delay=KEPT_FOR, upload_id=upload.id)
    return upload


def by_id(access: Access, upload_id: uuid.UUID, *, locked: bool = False) -> Upload:
    """Return the user's own upload. With `locked`, lock it, and find it only while it is in preview."""
    query = sa.select(Upload).filter_by(id=upload_id, workspace_id=access.workspace.id, by_id=access.user.id)
    return found(
        db.session.scalar(query.filter_by(status=Status.PREVIEW).with_for_update() if locked else query)
    )


def reading(upload: Upload, target: targets.Target) -> rows.Reading:
    """Read the stored file into the target's columns, with the choices that the user has made."""
    return _read(found(tenant_files().read(upload.file_key)), target, rows.Choices(**upload.choices))


def start(upload: Upload) -> None:
    """Queue the import."""
    upload.status = Status.WAITING
    STARTED.emit(upload_id=upload.id)


def carry_out(upload: Upload) -> None:
    """Import all of the good rows or none, with the rights that the uploader has at this moment.

    A failure is stored as the upload's result, and is not raised. Either way the uploaded file is deleted.
    """
    with language.speaking(upload.language), scope.within(actor_id=upload.by_id, source="page"):
        try:
            with db.session.begin_nested():
                upload.result, upload.status = _apply_rows(upload), Status.DONE
        except Exception as error:
            if isinstance(error, Refusal):
                why = error.message
            else:
                log.exception("The import %s failed", upload.id)
                why = Message("Something went wrong on our side. Nothing was changed.")
            upload.result, upload.status = {"why": str(why)}, Status.FAILED
    tenant_files().delete(upload.file_key)


def _apply_rows(upload: Upload) -> dict[str, object]:
    """Have the target apply the rows, and return what to store as `Upload.result`."""
    if not (access := held_by(upload.by_id, upload.workspace_id)):
        raise Forbidden
    target = targets.named(access, upload.target)
    if (sheet := reading(upload, target)).doubts:
        raise Conflict(Message("Say first how the file is to be read."))
    sheet_rows = sheet.rows
    with tempfile.TemporaryDirectory() as folder:
        product = Path(folder, "product")
        verdicts = target.carry_out(
            sheet_rows, product, lambda done: waiting.report(upload.id, done, len(sheet_rows))
        )
        db.session.flush()
        if has_product := product.exists():
            tenant_files().upload(upload.product_key, product)
    faults = [[verdict.row.number, target.reasons(verdict)] for verdict in verdicts if verdict.faults][
        :MOST_FAULTS
    ]
    return {"counts": targets.tally(verdicts), "faults": faults, "has_product": has_product}


def delete(upload: Upload) -> None:
    for key in (upload.file_key, upload.product_key):
        tenant_files().delete(key)
    db.session.delete(upload)
