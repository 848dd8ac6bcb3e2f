"""Serve the page that lists a workspace's trash and restores from it."""

import uuid

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core.authorization import MANAGERS, Permission, Realm, requires
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.recordkeeping.trash import purge, trash

OPEN_TRASH = Permission("trash.open", MANAGERS, realm=Realm.BOTH)

blueprint = Blueprint("trash", __name__, url_prefix=f"{WORKSPACE_PAGES}/trash")


def _deletable_ids(kinds: set[trash.TrashKind]) -> set[uuid.UUID]:
    """Return the ids of the workspace's trashed rows that will in time be deleted for good."""
    ids: set[uuid.UUID] = set()
    for kind in kinds:
        ids.update(purge.deletable(kind, kind.model.workspace_id == access().workspace.id))
    return ids


@blueprint.get("")
@requires(OPEN_TRASH)
def index() -> ResponseReturnValue:
    contents = trash.contents(access())
    deletable = _deletable_ids({kind for kind, _ in contents})
    return render_template(
        "recordkeeping/trash/index.html", contents=contents, deletable=deletable, days=purge.KEPT_FOR.days
    )


@blueprint.post("/<kind>/<uuid:row_id>/restore")
@requires(OPEN_TRASH)
def restore(kind: str, row_id: uuid.UUID) -> ResponseReturnValue:
    trash.restore(access(), kind, row_id)
    flash(gettext("Restored."))
    return redirect(url_for(".index"))
