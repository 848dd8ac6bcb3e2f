"""Serves the API that lists ready-made forms (starters) and copies one into a workspace."""

from typing import Any

import pydantic
from flask import Blueprint

from tenant_app.core.authorization import requires
from tenant_app.core.web.api import Body, Data, Listing, operation
from tenant_app.forms.api import Form, summary
from tenant_app.forms.permissions import CREATE_FORMS
from tenant_app.library.starters import form_gallery
from tenant_app.operations.routines.routine_setup import Schedule
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access

blueprint = Blueprint("starters_api", __name__, url_prefix=f"{WORKSPACE_API}/starters")


class Starter(pydantic.BaseModel):
    """A ready-made form, with the schedule that it suggests."""

    slug: str
    category: str
    definition: dict[str, Any]
    routine: Schedule | None


class Use(Body):
    """Whether to publish and schedule the copy of a starter."""

    publish: bool = False
    schedule: bool = pydantic.Field(False, description="With the routine that it suggests, if any.")


@blueprint.get("")
@requires(CREATE_FORMS)
@operation("Starters", HTTP_200=Listing[Starter])
def list_starters() -> Listing[Starter]:
    """List the workspace's starters, the head office's and the global ones."""
    found = [
        Starter(
            slug=offer.starter.slug,
            category=offer.starter.category,
            definition=offer.questionnaire.definition.to_json(),
            routine=offer.schedule,
        )
        for offer in form_gallery.listing(access())
    ]
    return Listing[Starter](data=found)


@blueprint.post("/<starter>")
@requires(CREATE_FORMS)
@operation("Starters", HTTP_201=Data[Form])
def use_starter(starter: str, json: Use) -> tuple[Data[Form], int]:
    """Copy a starter into this workspace."""
    form = form_gallery.copy_to_workspace(
        access(), form_gallery.by_slug(starter, access()), publish=json.publish, schedule=json.schedule
    )
    return Data[Form](data=summary(form)), 201
