"""Serve the change log's page, its CSV export, and the history page of a single record."""

import tempfile
import uuid
from pathlib import Path

import sqlalchemy as sa
from flask import Blueprint, Response, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.audit import gaps
from tenant_app.audit.models import Change
from tenant_app.changelog import finding
from tenant_app.changelog.finding import Wanted
from tenant_app.changelog.kinds import KINDS, READ_LOG
from tenant_app.changelog.reading import Reader
from tenant_app.core.access import requires
from tenant_app.core.database import Audited, db
from tenant_app.core.refusals import Invalid, found
from tenant_app.definition.messages import Message
from tenant_app.exports import writers
from tenant_app.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.tenants.permissions import ENTER

MOST_EXPORTED = 50_000

blueprint = Blueprint("changelog", __name__, url_prefix=f"{WORKSPACE_PAGES}/changes")


@blueprint.app_template_global()
def history_url(record: Audited) -> str | None:
    """Return the URL of a record's history, or None if the user lacks the permission for it."""
    kind = KINDS[str(record.__tablename__)]
    return (
        url_for("changelog.history", table=kind.name, row_id=record.id)
        if access().holds(kind.permission)
        else None
    )


@blueprint.get("")
@requires(READ_LOG)
def index() -> ResponseReturnValue:
    reader, wanted = Reader(access()), Wanted.read(request.args)
    page = finding.page(finding.matching(access(), wanted, reader.names), wanted.after)
    missing = [(KINDS[gap.table_name], gap) for gap in (gaps.latest() if access().sees_everywhere else ())]
    kinds = dict(sorted(((name, str(kind.label)) for name, kind in KINDS.items()), key=lambda pair: pair[1]))
    return render_template(
        "changelog/index.html",
        page=page,
        entries=reader.entries(page.rows),
        kinds=kinds,
        gaps=missing,
        names=reader.names,
    )


@blueprint.get("/export.csv")
@requires(READ_LOG)
def export() -> ResponseReturnValue:
    reader = Reader(access())
    where = finding.matching(access(), Wanted.read(request.args), reader.names)
    if db.session.scalar(sa.select(Change.id).where(where).offset(MOST_EXPORTED).limit(1)):
        raise Invalid(
            Message("An export takes at most %(limit)s entries. Choose fewer days.", limit=MOST_EXPORTED)
        )
    headers = {"Content-Disposition": f"attachment; filename={access().tenant.code}-changes.csv"}
    return Response(_as_csv(reader, where), mimetype="text/csv", headers=headers)


def _as_csv(reader: Reader, where: finding.Condition) -> bytes:
    header = [
        gettext("When"),
        gettext("Who"),
        gettext("How"),
        gettext("Workspace"),
        gettext("Kind"),
        gettext("Name"),
        gettext("What"),
        gettext("Changes"),
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "changes.csv")
        with writers.csv_file(path, header) as add:
            for page in finding.pages(where):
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
                    add([at, *map(str, facts), "\n".join(differences)])
        return path.read_bytes()


@blueprint.get("/<table>/<uuid:row_id>")
@requires(ENTER)
def history(table: str, row_id: uuid.UUID) -> ResponseReturnValue:
    """Show one record's history. The permission depends on the table, so `log_search` checks it."""
    reader, kind = Reader(access()), found(KINDS.get(table))
    page = finding.page(finding.about(access(), kind, row_id, reader.names), Wanted.read(request.args).after)
    return render_template(
        "changelog/history.html",
        kind=kind,
        name=reader.names.of(kind, row_id),
        page=page,
        entries=reader.entries(page.rows),
    )
