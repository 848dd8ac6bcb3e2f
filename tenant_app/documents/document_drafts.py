"""Create a document, save its draft and publish it.

To change an existing document, callers must hold its row lock, from `catalog.for_editing`.
"""

import contextlib
import datetime as dt

from tenant_app.core.db.database import store
from tenant_app.core.events import Event
from tenant_app.core.refusals import Conflict, NotFound
from tenant_app.definition.faults import Faulty
from tenant_app.definition.messages import Message
from tenant_app.documents import document_checks, document_tree, variables
from tenant_app.documents.document_tree import DocumentContent
from tenant_app.documents.models import Document, DocumentVersion
from tenant_app.documents.pdfs import answer_values
from tenant_app.documents.variable_kinds import DocumentVariable
from tenant_app.forms import catalog as forms
from tenant_app.forms import drafts as form_drafts
from tenant_app.forms import versions as form_versions
from tenant_app.organizations.tenants.access import Access
from tenant_app.recordkeeping.versioning import version_history
from tenant_app.recordkeeping.versioning.lifecycle import Lifecycle

SCHEDULE_DUE = Event("document.time_came")


def _take_title(document: Document, version: DocumentVersion) -> None:
    document.title = version.definition["title"]


LIFECYCLE = Lifecycle[Document, DocumentVersion](
    wake_at=lambda document, at: SCHEDULE_DUE.emit_at(at, document_id=document.id), went_live=_take_title
)


class StaleDocument(Conflict):
    """Raised when a save is based on a revision that someone has since replaced."""

    code = "STALE_EDIT"
    message = Message("Someone has changed this document since you opened it, so your change was not saved.")


def blank(title: str, language: str) -> DocumentContent:
    """Return the content of a new document: a heading, a place to write, and page numbers."""
    blocks = [{"type": "heading", "size": "title", "lines": [[title]]}, {"type": "text"}]
    footer = [[{"variable": "@page"}, " / ", {"variable": "@pages"}]]
    return document_tree.parse(
        {"format": 1, "title": title, "language": language, "footer": footer, "blocks": blocks}
    )


def available_variables(access: Access, content: DocumentContent) -> dict[str, DocumentVariable]:
    """Return the variables that a document can use, by key.

    Where keys clash, its form's questions come first, then the workspace's variables, then the copies that it
    already holds.
    """
    asked = {}
    # The form may have been deleted, or be one that this user cannot see.
    with contextlib.suppress(NotFound):
        if content.form_id:
            form = forms.by_id(access, content.form_id)
            live = form.published and form_versions.questionnaire(form.published.id).definition
            definition = form_drafts.latest_definition(form) if forms.may_edit(access, form) else live
            asked = answer_values.variables_of(definition, [content.language]) if definition else {}
    others = content.uses | variables.active_by_key(access.workspace.id)
    return asked | {key: use for key, use in others.items() if key not in asked}


def with_current_variables(access: Access, content: DocumentContent) -> DocumentContent:
    """Return the content with fresh copies of exactly the variables that it uses.

    What the document has set for a variable (required, default and format) is kept unless its kind has
    changed.
    """
    offered, uses = available_variables(access, content), []
    for key in (key for key in content.needed_keys if key in offered):
        fresh, former = offered[key], content.uses.get(key)
        own_settings = (
            former.model_dump(include={"required", "default", "own_format"})
            if former and former.kind == fresh.kind
            else {}
        )
        uses.append(fresh.model_copy(update=own_settings))
    return content.but(variables=uses)


def create(access: Access, content: DocumentContent) -> Document:
    store(document := Document(workspace_id=access.workspace.id, title=content.title))
    definition = with_current_variables(access, content).to_json()
    store(document.new_version(definition=definition, edited_by_id=access.user.id))
    return document


def latest(document: Document) -> DocumentContent:
    """Return the content of the newest version, whether or not it is published."""
    return document_tree.parse_stored(version_history.newest(document).definition)


def save(
    access: Access, document: Document, content: DocumentContent, revision: int | None = None
) -> DocumentContent:
    """Save `content` as the draft if it differs, and return what was stored.

    `revision` is the one that the caller last saw. If it is out of date, a change raises `StaleDocument`.
    """
    content = with_current_variables(access, content)
    if (definition := content.to_json()) != version_history.newest(document).definition:
        if revision not in (None, document.revision):
            raise StaleDocument
        document.revision += 1
        # Once it has been published, the document's title changes only when a version goes live.
        document.title = document.title if document.first_published_at else content.title
        version_history.save_draft(document, definition, access.user.id)
    return content


def publish(
    access: Access, document: Document, name: str = "", at: dt.datetime | None = None
) -> DocumentVersion:
    """Publish the newest version at once or at `at`, with its variables refreshed.

    Raise `Faulty` if it is unfinished.
    """
    if unfinished := list(document_checks.find_faults(save(access, document, latest(document)))):
        raise Faulty(unfinished)
    version = LIFECYCLE.publish(document, access.user.id, at)
    version.name = name or version.name
    return version
