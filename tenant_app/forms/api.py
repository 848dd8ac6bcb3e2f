"""Serve the JSON API that lists, creates, edits and publishes forms."""

import uuid
from typing import Any

import pydantic
from flask import Blueprint

from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.web.api import Body, Data, Failure, Listing, operation
from tenant_app.core.web.site_urls import external_url
from tenant_app.definition import schema
from tenant_app.definition.text import pick
from tenant_app.forms import catalog, drafts, models, publishing, versions
from tenant_app.forms.permissions import BUILD, CREATE_FORMS
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.organizations.tenants.permissions import ENTER
from tenant_app.recordkeeping.versioning import change_notes
from tenant_app.recordkeeping.versioning.change_notes import ChangeNote, ListedVersion

blueprint = Blueprint("forms_api", __name__, url_prefix=f"{WORKSPACE_API}/forms")
_EXAMPLE = {"format": 1, "title": "Line check", "fields": [{"key": "note", "type": "text", "label": "Note"}]}


class Draft(Body):
    definition: dict[str, Any] = pydantic.Field(
        description="A form definition, in format 1.", examples=[_EXAMPLE]
    )


class NextDraft(Draft):
    revision: int | None = pydantic.Field(
        None, description="The one last read. If it has passed, 409 says what changed."
    )


class Form(pydantic.BaseModel):
    id: uuid.UUID
    slug: str
    title: str
    fill_url: str
    revision: int
    version: int | None = pydantic.Field(description="The number of the published version, if there is one.")


class FormDetail(Form):
    definition: dict[str, Any] | None = pydantic.Field(description="The published definition.")
    draft: dict[str, Any] | None = pydantic.Field(description="Unpublished changes, for those who may edit.")


class NewVersion(Body, extra="ignore"):
    """An optional note for the version that is published. Anything else in the body is ignored."""

    note: ChangeNote = ""


_WITHOUT_NOTE = NewVersion()


class Published(pydantic.BaseModel):
    version: int


def summary(form: models.Form) -> Form:
    """Describe a form as the API lists it, without its definition."""
    return Form(
        id=form.id,
        slug=form.slug,
        revision=form.revision,
        title=pick(form.title, language.preferred()),
        fill_url=external_url("filling.fill", workspace_id=access().workspace.id, slug=form.slug),
        version=form.published.number if form.published else None,
    )


@blueprint.get("")
@requires(ENTER)
@operation("Forms", HTTP_200=Listing[Form])
def list_forms() -> Listing[Form]:
    """List the workspace's forms, and those that the head office has rolled out to it."""
    return Listing[Form](data=[summary(form) for form in catalog.offered(access(), language.preferred())])


@blueprint.post("")
@requires(CREATE_FORMS)
@operation("Forms", HTTP_201=Data[Form])
def create_form(json: Draft) -> tuple[Data[Form], int]:
    """Create a form with this draft."""
    return Data[Form](data=summary(drafts.create(access(), schema.parse(json.definition)))), 201


@blueprint.get("/<uuid:form_id>")
@requires(ENTER)
@operation("Forms", HTTP_200=Data[FormDetail])
def read_form(form_id: uuid.UUID) -> Data[FormDetail]:
    """Read a form with its definition."""
    form = catalog.by_id(access(), form_id)
    detail = FormDetail(
        **dict(summary(form)),
        definition=versions.questionnaire(form.published.id).definition.to_json() if form.published else None,
        draft=form.draft.definition if form.draft and catalog.may_edit(access(), form) else None,
    )
    return Data[FormDetail](data=detail)


@blueprint.put("/<uuid:form_id>/draft")
@requires(BUILD)
@operation("Forms", HTTP_200=Data[Form], HTTP_409=Failure)
def replace_draft(form_id: uuid.UUID, json: NextDraft) -> Data[Form]:
    """Replace the draft. It must be well formed, but may be unfinished."""
    form = catalog.for_editing(access(), form_id)
    drafts.refuse_if_stale(form, json.revision)
    drafts.save(access(), form, schema.parse(json.definition))
    return Data[Form](data=summary(form))


@blueprint.post("/<uuid:form_id>/publish")
@requires(BUILD)
@operation("Forms", HTTP_200=Data[Published], HTTP_409=Failure)
def publish(form_id: uuid.UUID, json: NewVersion = _WITHOUT_NOTE) -> Data[Published]:
    """Publish the draft. With no draft, this changes nothing but the live version's note."""
    version = publishing.publish(access(), catalog.for_editing(access(), form_id))
    change_notes.add(version, json.note)
    return Data[Published](data=Published(version=version.number))


@blueprint.get("/<uuid:form_id>/versions")
@requires(BUILD)
@operation("Forms", HTTP_200=Listing[ListedVersion])
def list_form_versions(form_id: uuid.UUID) -> Listing[ListedVersion]:
    """List a form's versions with their notes, the newest first."""
    return change_notes.listing(catalog.for_editing(access(), form_id))
