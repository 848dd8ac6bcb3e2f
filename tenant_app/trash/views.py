import uuid

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core.access import MANAGERS, Permission, Realm, requires
from tenant_app.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.trash import emptying, trash

OPEN_TRASH = Permission("trash.open", MANAGERS, realm=Realm.BOTH)

blueprint = Blueprint("trash", __name__, url_prefix=f"{WORKSPACE_PAGES}/trash")


@blueprint.get("")
@requires(OPEN_TRASH)
def index() -> ResponseReturnValue:
    contents, here = trash.contents(access()), access().workspace.id
    deletable = {
        row_id
        for kind in {kind for kind, _ in contents}
        for row_id in emptying.deletable(kind, kind.model.workspace_id == here)
    }
    return render_template(
        "trash/index.html", contents=contents, deletable=deletable, days=emptying.KEPT_FOR.days
    )


@blueprint.post("/<kind>/<uuid:row_id>/restore")
@requires(OPEN_TRASH)
def restore(kind: str, row_id: uuid.UUID) -> ResponseReturnValue:
    trash.restore(access(), kind, row_id)
    flash(gettext("Restored."))
    return redirect(url_for(".index"))
