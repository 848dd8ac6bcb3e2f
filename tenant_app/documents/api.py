"""The JSON API for documents: list them, edit and publish their drafts, and render their PDFs."""

import uuid
from typing import Any

import pydantic
from flask import Blueprint, Response

from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.pdf import pdf_jobs
from tenant_app.core.web.api import Body, Data, Failure, Listing, operation
from tenant_app.core.web.site_urls import external_url
from tenant_app.definition.text import pick
from tenant_app.documents import catalog, document_drafts, document_tree, models, variable_values, variables
from tenant_app.documents.pdfs import print_requests
from tenant_app.documents.permissions import CREATE_DOCUMENTS, DESIGN, USE_DOCUMENTS
from tenant_app.documents.variable_kinds import KindName
from tenant_app.forms.api import Published
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.recordkeeping.versioning import change_notes
from tenant_app.recordkeeping.versioning.change_notes import ChangeNote, ListedVersion

blueprint = Blueprint("documents_api", __name__, url_prefix=WORKSPACE_API)

ONE = "/documents/<uuid:document_id>"
_EXAMPLE = {
    "format": 1,
    "title": "Notice",
    "blocks": [{"type": "text", "lines": [[{"text": "Wash hands."}]]}],
}


class Wanted(pydantic.BaseModel):
    """A variable that a document takes."""

    key: str
    kind: KindName
    label: str
    required: bool
    columns: list[str] = pydantic.Field(description="For a table, the keys that a row can have.")


class Document(pydantic.BaseModel):
    """A published document, with its variables and sample values for them."""

    id: uuid.UUID
    title: str
    language: str
    version: int
    variables: list[Wanted]
    sample_values: dict[str, Any]


class DocumentDraft(Body):
    """The content of a new document."""

    content: dict[str, Any] = pydantic.Field(
        description="A document's tree, in format 1.", examples=[_EXAMPLE]
    )


class NextDocumentDraft(DocumentDraft):
    """New content for a draft. With `revision`, it is refused if someone has changed the draft since."""

    revision: int | None = None


class SavedDocument(pydantic.BaseModel):
    """A document's newest version, as it is stored."""

    id: uuid.UUID
    revision: int
    content: dict[str, Any]


class VersionName(Body):
    """An optional name and note for the version that is published."""

    name: str = pydantic.Field("", max_length=120)
    note: ChangeNote = ""


class Filling(Body):
    """The values to print in a document."""

    values: dict[str, Any] = pydantic.Field(
        {},
        description='By key. An image is a data: URL. Null takes the default, and "" or [] prints nothing.',
    )


def _saved(document: models.Document) -> Data[SavedDocument]:
    tree = document_drafts.latest(document).to_json()
    return Data[SavedDocument](data=SavedDocument(id=document.id, revision=document.revision, content=tree))


@blueprint.get("/documents")
@requires(USE_DOCUMENTS)
@operation("Documents", HTTP_200=Listing[Document])
def list_documents() -> Listing[Document]:
    """List the published documents, each with sample values that render it."""
    in_force, documents = variables.active_by_key(access().workspace.id), []
    for document in catalog.listing(access()):
        if version := document.published:
            live = catalog.live_content(document)
            wanted = [
                Wanted(
                    **use.model_dump(include={"key", "kind", "required"}),
                    label=pick(use.label, language.preferred()),
                    columns=[column.key for column in use.columns if column.kind != "amount"],
                )
                for use in live.variables
            ]
            about = {
                "id": document.id,
                "title": live.title,
                "language": live.language,
                "version": version.number,
            }
            documents.append(
                Document(**about, variables=wanted, sample_values=variable_values.samples(live, in_force))
            )
    return Listing[Document](data=documents)


@blueprint.post("/documents")
@requires(CREATE_DOCUMENTS)
@operation("Documents", HTTP_201=Data[SavedDocument])
def create_document(json: DocumentDraft) -> tuple[Data[SavedDocument], int]:
    """Create a document with this draft."""
    return _saved(document_drafts.create(access(), document_tree.parse(json.content))), 201


@blueprint.get(f"{ONE}/draft")
@requires(DESIGN)
@operation("Documents", HTTP_200=Data[SavedDocument])
def read_document_draft(document_id: uuid.UUID) -> Data[SavedDocument]:
    """Read a document's newest version."""
    return _saved(catalog.for_editing(access(), document_id))


@blueprint.put(f"{ONE}/draft")
@requires(DESIGN)
@operation("Documents", HTTP_200=Data[SavedDocument], HTTP_409=Failure)
def replace_document_draft(document_id: uuid.UUID, json: NextDocumentDraft) -> Data[SavedDocument]:
    """Replace the draft. It must be well formed, but may be unfinished."""
    document = catalog.for_editing(access(), document_id)
    document_drafts.save(access(), document, document_tree.parse(json.content), json.revision)
    return _saved(document)


@blueprint.post(f"{ONE}/publish")
@requires(DESIGN)
@operation("Documents", HTTP_200=Data[Published])
def publish_document(document_id: uuid.UUID, json: VersionName) -> Data[Published]:
    """Publish the draft."""
    version = document_drafts.publish(access(), catalog.for_editing(access(), document_id), json.name)
    change_notes.add(version, json.note)
    return Data[Published](data=Published(version=version.number))


@blueprint.get(f"{ONE}/versions")
@requires(DESIGN)
@operation("Documents", HTTP_200=Listing[ListedVersion])
def list_document_versions(document_id: uuid.UUID) -> Listing[ListedVersion]:
    """List a document's versions with their notes, the newest first."""
    return change_notes.listing(catalog.for_editing(access(), document_id))


@blueprint.post(f"{ONE}/render")
@requires(USE_DOCUMENTS)
@operation("Documents", HTTP_200=None, HTTP_202=None, HTTP_409=Failure)
def render_document(document_id: uuid.UUID, json: Filling) -> Response:
    """Get a document's PDF. If that takes over 10 seconds, this gives 202 and a Location to poll."""
    live = catalog.live_content(catalog.by_id(access(), document_id))
    return _when_ready(print_requests.request_pdf(access(), live, json.values, language.preferred()).id)


@blueprint.get("/prints/<uuid:print_id>")
@requires(USE_DOCUMENTS)
@operation("Documents", HTTP_200=None, HTTP_202=None)
def poll_print(print_id: uuid.UUID) -> Response:
    """Get a PDF that was not ready, or 202 again."""
    return _when_ready(print_id)


def _when_ready(print_id: uuid.UUID) -> Response:
    """Wait a while for the PDF and send it, or else answer 202 with the address to poll."""
    poll = external_url("documents_api.poll_print", workspace_id=access().workspace.id, print_id=print_id)
    return pdf_jobs.when_ready(
        lambda: print_requests.by_id(access(), print_id), print_requests.download, poll
    )
