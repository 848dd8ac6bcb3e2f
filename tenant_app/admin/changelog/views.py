"""Serve the change log's page, its CSV export, and the history page of a single record."""

import tempfile
import uuid
from pathlib import Path

import sqlalchemy as sa
from flask import Blueprint, Response, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.admin.changelog import log_search
from tenant_app.admin.changelog.log_presenter import LogPresenter
from tenant_app.admin.changelog.log_search import LogFilter
from tenant_app.admin.changelog.logged_tables import LOGGED_TABLES, READ_LOG
from tenant_app.core.authorization import requires
from tenant_app.core.db.database import Audited, db
from tenant_app.core.refusals import Invalid, found
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.organizations.tenants.permissions import ENTER
from tenant_app.recordkeeping.audit import log_gaps
from tenant_app.recordkeeping.audit.models import ChangeLogEntry
from tenant_app.results.exports import spreadsheet_writers

MAX_EXPORTED = 50_000

blueprint = Blueprint("changelog", __name__, url_prefix=f"{WORKSPACE_PAGES}/changes")


@blueprint.app_template_global()
def history_url(record: Audited) -> str | None:
    """Return the URL of a record's history, or None if the user lacks the permission for it."""
    kind = LOGGED_TABLES[str(record.__tablename__)]
    return (
        url_for("changelog.history", table=kind.name, row_id=record.id)
        if access().holds(kind.permission)
        else None
    )


@blueprint.get("")
@requires(READ_LOG)
def index() -> ResponseReturnValue:
    reader, wanted = LogPresenter(access()), LogFilter.read(request.args)
    page = log_search.page(log_search.matching(access(), wanted, reader.names), wanted.after)
    missing = [
        (LOGGED_TABLES[gap.table_name], gap)
        for gap in (log_gaps.latest() if access().sees_everywhere else ())
    ]
    kinds = dict(
        sorted(((name, str(kind.label)) for name, kind in LOGGED_TABLES.items()), key=lambda pair: pair[1])
    )
    return render_template(
        "admin/changelog/index.html",
        page=page,
        entries=reader.entries(page.rows),
        kinds=kinds,
        gaps=missing,
        names=reader.names,
    )


@blueprint.get("/export.csv")
@requires(READ_LOG)
def export() -> ResponseReturnValue:
    reader = LogPresenter(access())
    where = log_search.matching(access(), LogFilter.read(request.args), reader.names)
    if db.session.scalar(sa.select(ChangeLogEntry.id).where(where).offset(MAX_EXPORTED).limit(1)):
        raise Invalid(
            Message(
                "You can export up to %(limit)s entries at a time. Choose fewer days.", limit=MAX_EXPORTED
            )
        )
    headers = {"Content-Disposition": f"attachment; filename={access().tenant.code}-changes.csv"}
    return Response(_as_csv(reader, where), mimetype="text/csv", headers=headers)


def _as_csv(reader: LogPresenter, where: log_search.Condition) -> bytes:
    # Programs read these columns by heading or by place. So each keeps both, even "Workspace", a word that
    # pages avoid, and a new one goes last.
    header = [
        gettext("When"),
        gettext("Who"),
        gettext("How"),
        gettext("Workspace"),
        gettext("Kind"),
        gettext("Name"),
        gettext("What"),
        gettext("Changes"),
        gettext("Asked for by"),
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "changes.csv")
        with spreadsheet_writers.csv_file(path, header) as add:
            for page in log_search.pages(where):
                for entry in reader.entries(page.rows):
                    at, differences = entry.at.isoformat(" ", "seconds"), map(str, entry.differences)
                    facts = (
                        entry.who,
                        entry.source,
                        entry.workspace,
                        entry.kind.label,
                        entry.title,
                        entry.what,
                    )
                    add([at, *map(str, facts), "\n".join(differences), entry.asked_by])
        return path.read_bytes()


@blueprint.get("/<table>/<uuid:row_id>")
@requires(ENTER)
def history(table: str, row_id: uuid.UUID) -> ResponseReturnValue:
    """Show one record's history. The permission depends on the table, so `log_search` checks it."""
    reader, kind = LogPresenter(access()), found(LOGGED_TABLES.get(table))
    page = log_search.page(
        log_search.history_of(access(), kind, row_id, reader.names), LogFilter.read(request.args).after
    )
    return render_template(
        "admin/changelog/history.html",
        kind=kind,
        name=reader.names.of(kind, row_id),
        page=page,
        entries=reader.entries(page.rows),
    )
