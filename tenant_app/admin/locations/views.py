"""Handle the button that deletes an empty location, which is on that location's page."""

import uuid

from flask import Blueprint, flash, redirect, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.admin.locations import location_deletion
from tenant_app.core.authorization import requires
from tenant_app.core.refusals import Conflict, NotFound
from tenant_app.organizations.tenants import tenancy
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES
from tenant_app.organizations.tenants.models import Workspace
from tenant_app.organizations.tenants.permissions import MANAGE_TENANT

blueprint = Blueprint("location_deletion", __name__, url_prefix=f"{WORKSPACE_PAGES}/organization/locations")
blueprint.add_app_template_global(location_deletion.contents, "contents_of_location")


@blueprint.app_template_global()
def url_to_delete_location(location: Workspace) -> str:
    """Return an address in the head office, which is still there when the location is not."""
    return url_for("location_deletion.delete", workspace_id=tenancy.head_office().id, location_id=location.id)


@blueprint.post("/<uuid:location_id>/delete")
@requires(MANAGE_TENANT)
def delete(location_id: uuid.UUID) -> ResponseReturnValue:
    head_office_id = tenancy.head_office().id
    try:
        location = location_deletion.lock(location_id)
        name = location.name
        location_deletion.delete(location)
        flash(gettext("“%(name)s” was deleted.", name=name))
    except NotFound:
        if not location_deletion.was_deleted(location_id):
            raise
        flash(gettext("That location has already been deleted."))
    except Conflict as refusal:
        flash(str(refusal.message))
        return redirect(url_for("workspace.location", location_id=location_id))
    return redirect(url_for("workspace.locations", workspace_id=head_office_id))
