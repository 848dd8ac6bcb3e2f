"""The life of an upload. Only whoever made it can see it."""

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
    targets.named(access, target)
    try:
        grids.read(content := content_of(file))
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
    query = sa.select(Upload).filter_by(id=upload_id, workspace_id=access.workspace.id, by_id=access.user.id)
    return found(
        db.session.scalar(query.filter_by(status=Status.PREVIEW).with_for_update() if locked else query)
    )


def reading(upload: Upload, target: targets.Target) -> rows.Reading:
    return _read(found(tenant_files().read(upload.file_key)), target, rows.Choices(**upload.choices))


def start(upload: Upload) -> None:
    upload.status = Status.WAITING
    STARTED.emit(upload_id=upload.id)


def carry_out(upload: Upload) -> None:
    """All of its good rows or none, with the rights that its user has now."""
    with language.speaking(upload.language), scope.within(actor_id=upload.by_id, source="page"):
        try:
            with db.session.begin_nested():
                upload.result, upload.status = _result(upload), Status.DONE
        except Exception as error:
            if not isinstance(error, Refusal):
                log.exception("The import %s failed", upload.id)
            why = (
                error.message
                if isinstance(error, Refusal)
                else Message("Something went wrong on our side. Nothing was changed.")
            )
            upload.result, upload.status = {"why": str(why)}, Status.FAILED
    tenant_files().delete(upload.file_key)


def _result(upload: Upload) -> dict[str, object]:
    if not (access := held_by(upload.by_id, upload.workspace_id)):
        raise Forbidden
    target = targets.named(access, upload.target)
    if (whole := reading(upload, target)).doubts:
        raise Conflict(Message("Say first how the file is to be read."))
    read = whole.rows
    with tempfile.TemporaryDirectory() as folder:
        product = Path(folder, "product")
        verdicts = target.carry_out(read, product, lambda done: waiting.report(upload.id, done, len(read)))
        db.session.flush()
        if has_product := product.exists():
            tenant_files().upload(upload.product_key, product)
    faults = [[one.row.number, target.reasons(one)] for one in verdicts if one.faults][:MOST_FAULTS]
    return {"counts": targets.tally(verdicts), "faults": faults, "has_product": has_product}


def delete(upload: Upload) -> None:
    for key in (upload.file_key, upload.product_key):
        tenant_files().delete(key)
    db.session.delete(upload)
