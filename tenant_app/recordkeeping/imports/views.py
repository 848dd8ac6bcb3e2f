"""Serve the pages of a spreadsheet import: the upload, the preview with its choices, and the result."""

import uuid
from typing import Any

from flask import Blueprint, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from tenant_app.core import job_progress
from tenant_app.core.authorization import requires
from tenant_app.core.files import tenant_files
from tenant_app.core.refusals import Invalid, found
from tenant_app.core.slugs import free_slug
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.organizations.tenants.permissions import TAKE_PART
from tenant_app.parsers.spreadsheets.row_reader import ImportChoices
from tenant_app.recordkeeping.imports import import_targets, uploads
from tenant_app.recordkeeping.imports.models import UploadStatus

blueprint = Blueprint("imports", __name__, url_prefix=f"{WORKSPACE_PAGES}/imports/<uuid:upload_id>")

SHOWN_ROWS = 8


def upload_page(target: str) -> ResponseReturnValue:
    """Show the upload page, or on POST store the file and redirect to its preview.

    A feature calls this from a route of its own, which takes GET and POST.
    """
    error = None
    if request.method == "POST":
        try:
            upload = uploads.receive(access(), target, request.files.get("file"))
        except Invalid as refusal:
            error = refusal.message
        else:
            return redirect(url_for("imports.show", upload_id=upload.id))
    page = render_template(
        "recordkeeping/imports/upload.html", target=import_targets.for_name(access(), target), error=error
    )
    return page, 422 if error else 200


@blueprint.get("")
@requires(TAKE_PART)
def show(upload_id: uuid.UUID) -> ResponseReturnValue:
    """Show the preview of an upload, or once it is confirmed its progress or result."""
    upload = uploads.by_id(access(), upload_id)
    target = import_targets.for_name(access(), upload.target)
    parts = {"upload": upload, "target": target, "FATES": import_targets.OUTCOME_LABELS}
    if upload.status is not UploadStatus.PREVIEW:
        return render_template(
            "recordkeeping/imports/result.html", progress=job_progress.progress(upload.id), **parts
        )
    reading = uploads.read_rows(upload, target)
    verdicts = target.judge(reading.rows) if reading.mapping and not reading.doubts else []
    good = [verdict for verdict in verdicts if not verdict.faults]
    return render_template(
        "recordkeeping/imports/preview.html",
        reading=reading,
        counts=import_targets.count_outcomes(verdicts),
        verdicts=good,
        examples=good[:SHOWN_ROWS],
        faulty=[verdict for verdict in verdicts if verdict.faults][: uploads.MAX_FAULTS],
        **parts,
    )


@blueprint.post("")
@requires(TAKE_PART)
def choose(upload_id: uuid.UUID) -> ResponseReturnValue:
    """Store the user's choices of how to read the file, and preview it again."""
    upload = uploads.by_id(access(), upload_id, locked=True)
    upload.choices = _with_posted_choices(upload.choices)
    return redirect(url_for(".show", upload_id=upload_id))


def _with_posted_choices(earlier: dict[str, Any]) -> dict[str, Any]:
    posted = request.form
    chosen = earlier | {
        name: posted[name] == "true" for name in ("day_first", "decimal_comma") if name in posted
    }
    if "column" in posted:
        chosen["mapping"] = {index: key for index, key in enumerate(posted.getlist("column")) if key}
    if "sheet" in posted:
        # Another sheet has other columns, so the earlier choices are dropped.
        chosen = {"sheet": posted.get("sheet", type=int)}
    return ImportChoices(**chosen).model_dump(mode="json", exclude_none=True)


@blueprint.post("/start")
@requires(TAKE_PART)
def start(upload_id: uuid.UUID) -> ResponseReturnValue:
    if uploads.by_id(access(), upload_id).status is UploadStatus.PREVIEW:
        uploads.start(uploads.by_id(access(), upload_id, locked=True))
    return redirect(url_for(".show", upload_id=upload_id))


@blueprint.get("/file")
@requires(TAKE_PART)
def file(upload_id: uuid.UUID) -> ResponseReturnValue:
    """Download the ZIP file that the import produced."""
    upload = uploads.by_id(access(), upload_id)
    name = import_targets.for_name(access(), upload.target).title
    stream = found(tenant_files().stream(upload.product_key))
    headers = {
        "Content-Disposition": f'attachment; filename="{free_slug(name, (), "documents")}.zip"',
        "Content-Length": str(stream.size),
    }
    return Response(stream.chunks, mimetype="application/zip", headers=headers)
