"""Say that a row has already gone to the trash or come back, to someone whose page does not show that yet."""

import uuid
from urllib.parse import urlsplit

import sqlalchemy as sa
from flask import current_app, flash, g, redirect, url_for
from flask.typing import ResponseReturnValue
from htmx_flask import request
from werkzeug.exceptions import HTTPException

from tenant_app.core import formats, language
from tenant_app.core.authorization import wants_json
from tenant_app.core.db.database import Trashable, db
from tenant_app.core.refusals import NotFound
from tenant_app.core.web import error_pages, site_urls
from tenant_app.definition.messages import Message
from tenant_app.definition.text import pick
from tenant_app.organizations.accounts.models import User
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.guard import access, may_visit
from tenant_app.recordkeeping.audit.models import ChangeLogEntry, ErasedPerson
from tenant_app.recordkeeping.trash import trash

_DELETING_ADDRESSES = ("/delete", "/remove")


def describe(access: Access, kind: trash.TrashKind, row: Trashable) -> Message | None:
    """Say who last moved the row to or from the trash, and when. Return None if nobody ever has."""
    moves = sa.select(ChangeLogEntry).filter_by(row_id=row.id, action="update")
    moves = moves.where(sa.literal("deleted_at") == sa.any_(ChangeLogEntry.fields))
    if not (move := db.session.scalar(moves.order_by(ChangeLogEntry.id.desc()).limit(1))):
        return None
    is_erased = sa.exists().where(ErasedPerson.user_id == User.id)
    user = db.session.scalar(sa.select(User).filter_by(id=move.actor_id).where(~is_erased))
    title = pick(kind.title(row), language.preferred())
    facts = {"title": title, "moment": formats.moment(access.workspace.local(row.deleted_at or move.at))}
    facts["name"] = user.display_name if user else "—"
    if row.deleted_at:
        return Message("“%(title)s” is already in the trash. %(name)s moved it there on %(moment)s.", **facts)
    return Message("“%(title)s” has already been restored, by %(name)s on %(moment)s.", **facts)


def explain_not_found(refusal: NotFound) -> ResponseReturnValue:
    """Answer a page that posted about something that has since gone to the trash.

    A second Delete leads back to the work. Anything else is still refused, but is told why. This serves
    every kind of record, since the record is found by the ids in the address.
    """
    db.session.rollback()
    if request.method != "POST" or "access" not in g or wants_json():
        return error_pages.respond(refusal)
    ids = [value for value in (request.view_args or {}).values() if isinstance(value, uuid.UUID)]
    trashed = trash.find_discarded(access(), ids)
    if not trashed or not (message := describe(access(), *trashed)):
        return error_pages.respond(refusal)
    if request.htmx or not request.path.endswith(_DELETING_ADDRESSES):
        return error_pages.respond(NotFound(message))
    flash(str(message))
    return redirect(_way_back(trashed[1].id))


def _way_back(gone_id: uuid.UUID) -> str:
    """Return the page that posted, unless it was the row's own. Then return the nearest page above that."""
    came_from = urlsplit(request.referrer or "").path or request.path
    path = site_urls.local_path(came_from.partition(str(gone_id))[0].rstrip("/"))
    routes, home = current_app.url_map.bind(request.host), url_for("workspace.home")
    while path.startswith(f"{home}/"):
        try:
            if may_visit(routes.match(path, "GET")[0]):
                return path
        except HTTPException:
            pass  # No page has this address.
        path = path.rpartition("/")[0]
    return home
