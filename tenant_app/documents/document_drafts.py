"""Create a document, save its draft and publish it.

To change an existing document, callers must hold its row lock, from `catalog.for_editing`.
"""

import contextlib
import datetime as dt

from tenant_app.core.database import store
from tenant_app.core.events import Event
from tenant_app.core.refusals import Conflict, NotFound
from tenant_app.definition.faults import Faulty
from tenant_app.definition.messages import Message
from tenant_app.documents import answers, faults, variables
from tenant_app.documents import content as contents
from tenant_app.documents.content import Content
from tenant_app.documents.kinds import Use
from tenant_app.documents.models import Document, DocumentVersion
from tenant_app.forms import catalog as forms
from tenant_app.forms import drafts as form_drafts
from tenant_app.forms import versions as form_versions
from tenant_app.lifecycle import versions
from tenant_app.lifecycle.publishing import Lifecycle
from tenant_app.tenants.access import Access

TIME_CAME = Event("document.time_came")


def _take_title(document: Document, version: DocumentVersion) -> None:
    document.title = version.definition["title"]


LIFECYCLE = Lifecycle[Document, DocumentVersion](
    wake_at=lambda document, at: TIME_CAME.emit_at(at, document_id=document.id), went_live=_take_title
)


class Stale(Conflict):
    """Raised when a save is based on a revision that someone has since replaced."""

    code = "STALE_EDIT"
    message = Message("Someone has changed this document since you opened it, so your change was not saved.")


def blank(title: str, language: str) -> Content:
    """Return the content of a new document: a heading, a place to write, and page numbers."""
    blocks = [{"type": "heading", "size": "title", "lines": [[title]]}, {"type": "text"}]
    footer = [[{"variable": "@page"}, " / ", {"variable": "@pages"}]]
    return contents.parse(
        {"format": 1, "title": title, "language": language, "footer": footer, "blocks": blocks}
    )


def available(access: Access, content: Content) -> dict[str, Use]:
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
            definition = form_drafts.latest(form) if forms.may_edit(access, form) else live
            asked = answers.uses_of(definition, [content.language]) if definition else {}
    others = content.uses | variables.in_force(access.workspace.id)
    return asked | {key: use for key, use in others.items() if key not in asked}


def with_variables(access: Access, content: Content) -> Content:
    """Return the content with fresh copies of exactly the variables that it uses.

    What the document has set for a variable (required, default and format) is kept unless its kind has
    changed.
    """
    offered, uses = available(access, content), []
    for key in (key for key in content.needed_keys if key in offered):
        fresh, former = offered[key], content.uses.get(key)
        own_settings = (
            former.model_dump(include={"required", "default", "own_format"})
            if former and former.kind == fresh.kind
            else {}
        )
        uses.append(fresh.model_copy(update=own_settings))
    return content.but(variables=uses)


def create(access: Access, content: Content) -> Document:
    store(document := Document(workspace_id=access.workspace.id, title=content.title))
    definition = with_variables(access, content).to_json()
    store(document.new_version(definition=definition, edited_by_id=access.user.id))
    return document


def latest(document: Document) -> Content:
    """Return the content of the newest version, whether or not it is published."""
    return contents.stored(versions.newest(document).definition)


def save(access: Access, document: Document, content: Content, revision: int | None = None) -> Content:
    """Save `content` as the draft if it differs, and return what was stored.

    `revision` is the one that the caller last saw. If it is out of date, a change raises `StaleDocument`.
    """
    content = with_variables(access, content)
    if (definition := content.to_json()) != versions.newest(document).definition:
        if revision not in (None, document.revision):
            raise Stale
        document.revision += 1
        # Once it has been published, the document's title changes only when a version goes live.
        document.title = document.title if document.first_published_at else content.title
        versions.keep_draft(document, definition, access.user.id)
    return content


def publish(
    access: Access, document: Document, name: str = "", at: dt.datetime | None = None
) -> DocumentVersion:
    """Publish the newest version at once or at `at`, with its variables refreshed.

    Raise `Faulty` if it is unfinished.
    """
    if unfinished := list(faults.of(save(access, document, latest(document)))):
        raise Faulty(unfinished)
    version = LIFECYCLE.publish(document, access.user.id, at)
    version.name = name or version.name
    return version
