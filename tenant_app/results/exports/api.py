"""Serves the API that starts exports, reports their progress and returns their files."""

import datetime as dt
import uuid
from typing import Literal

import pydantic
from flask import Blueprint, Response

from tenant_app.core import job_progress
from tenant_app.core.authorization import requires
from tenant_app.core.refusals import Unavailable
from tenant_app.core.web.api import After, Data, Failure, Listing, next_page_url, operation
from tenant_app.core.web.site_urls import external_url
from tenant_app.definition.messages import Message
from tenant_app.forms import catalog
from tenant_app.forms.permissions import READ_RESULTS
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.results.exports import export_jobs, models
from tenant_app.results.exports.models import ExportStatus, Format
from tenant_app.results.inbox.api import AList, Wanted, requested_listing
from tenant_app.results.inbox.selection import Selection
from tenant_app.results.inbox.views import listing_of

blueprint = Blueprint("exports_api", __name__, url_prefix=WORKSPACE_API)

_PERSONAL = "Confirms that personal fields are to be included. That is logged."


class Exported(Wanted, frozen=True):
    """The filters of the submissions to export, and whether to include personal fields."""

    personal: bool = pydantic.Field(False, description=_PERSONAL)


class NewExport(AList):
    """A list of submissions to export, and the file's format."""

    format: Literal["csv", "xlsx"] = "csv"
    personal: bool = pydantic.Field(False, description=_PERSONAL)


class Export(pydantic.BaseModel):
    """An export, its progress, and the address of its file."""

    id: uuid.UUID
    form_id: uuid.UUID | None
    requested_by_id: uuid.UUID
    created_at: dt.datetime
    format: Format
    personal: bool
    status: ExportStatus
    done: int
    total: int | None
    url: str


def _url(export_id: uuid.UUID) -> str:
    return external_url(
        "exports_api.read_export_file", workspace_id=access().workspace.id, export_id=export_id
    )


def export_reply(export: models.Export) -> Export:
    """Return an export as the API shows it, with its progress."""
    done, total = export_jobs.progress(export) or (export.rows or 0, export.rows)
    same = {name: getattr(export, name) for name in Export.model_fields if hasattr(export, name)}
    return Export(**same, done=done, total=total, url=_url(export.id))


def _when_ready(export_id: uuid.UUID) -> Response:
    """Wait briefly for an export, and respond with its file, or with 202 if it is still being made."""

    def look() -> Response | str:
        export = export_jobs.by_id(access(), export_id)
        if export.status is ExportStatus.FAILED:
            raise Unavailable(Message("The export could not be made."))
        if export.status is ExportStatus.WAITING:
            return "working" if export_jobs.progress(export) else "waiting"
        return export_jobs.download(access(), export)

    return job_progress.wait_for_file(look, _url(export_id))


def _export_form(form_id: uuid.UUID, query: Exported, file_format: Format) -> Response:
    listing = requested_listing(catalog.for_reading(access(), form_id), query)
    return _when_ready(export_jobs.request_spreadsheet(listing, file_format, personal=query.personal).id)


@blueprint.get("/forms/<uuid:form_id>/export.csv")
@requires(READ_RESULTS)
@operation("Exports", HTTP_200=None, HTTP_202=None)
def export_csv(form_id: uuid.UUID, query: Exported) -> Response:
    """Get a form's submissions as CSV, or after 10 seconds 202 and a Location to poll."""
    return _export_form(form_id, query, Format.CSV)


@blueprint.get("/forms/<uuid:form_id>/export.xlsx")
@requires(READ_RESULTS)
@operation("Exports", HTTP_200=None, HTTP_202=None)
def export_xlsx(form_id: uuid.UUID, query: Exported) -> Response:
    """Get a form's submissions as an Excel workbook, or after 10 seconds 202 and a Location to poll."""
    return _export_form(form_id, query, Format.XLSX)


@blueprint.post("/exports")
@requires(READ_RESULTS)
@operation("Exports", HTTP_202=Data[Export], HTTP_429=Failure)
def begin_export(json: NewExport) -> tuple[Data[Export], int]:
    """Export any view, of one form or of all, as its page would show it."""
    listing = listing_of(json.form_id, Selection.of(json.query))
    export = export_jobs.request_spreadsheet(listing, Format(json.format), personal=json.personal)
    return Data[Export](data=export_reply(export)), 202


@blueprint.get("/exports")
@requires(READ_RESULTS)
@operation("Exports", HTTP_200=Listing[Export])
def list_exports(query: After) -> Listing[Export]:
    """List your exports, or as an admin everyone's."""
    page = export_jobs.export_log(access(), query.after)
    return Listing[Export](
        data=[export_reply(export) for export in page.rows], next=next_page_url(page.cursor)
    )


@blueprint.get("/exports/<uuid:export_id>")
@requires(READ_RESULTS)
@operation("Exports", HTTP_200=Data[Export])
def read_export(export_id: uuid.UUID) -> Data[Export]:
    """Follow an export's progress."""
    return Data[Export](data=export_reply(export_jobs.by_id(access(), export_id)))


@blueprint.get("/exports/<uuid:export_id>/file")
@requires(READ_RESULTS)
@operation("Exports", HTTP_200=None, HTTP_202=None, HTTP_410=Failure)
def read_export_file(export_id: uuid.UUID) -> Response:
    """Get the file, or 202 while it is being made."""
    return _when_ready(export_id)
