import uuid

import pydantic
from flask import Blueprint, request

from tenant_app.core import api, language
from tenant_app.core.access import requires
from tenant_app.core.api import Body, Data, Id, Query, operation
from tenant_app.forms import catalog
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import READ_RESULTS
from tenant_app.inbox import models, saved
from tenant_app.inbox.listing import Listing
from tenant_app.inbox.selection import Criteria, Selection, Shelf
from tenant_app.inbox.views import listing_of
from tenant_app.submissions import finding, indexing, turns
from tenant_app.submissions.replies import Submission, shown
from tenant_app.tenants.guard import WORKSPACE_API, access
from tenant_app.tenants.permissions import ENTER

blueprint = Blueprint("inbox_api", __name__, url_prefix=WORKSPACE_API)


class Wanted(Criteria, extra="forbid", frozen=True):
    shelf: Shelf = "all"
    filter: list[str] = pydantic.Field([], description="KEY:OP:VALUE, on a filterable field. All must hold.")


class Place(Wanted, frozen=True):
    after: str | None = None


class WhichList(Query):
    form_id: uuid.UUID | None = pydantic.Field(None, description="With none, the list of all forms.")


class AList(Body):
    form_id: Id | None = pydantic.Field(None, description="With none, the list of all forms.")
    query: str = pydantic.Field("", description="A query string, as the list of submissions takes.")


class NewView(AList):
    name: str = pydantic.Field(examples=["This week"])
    shared: bool = False
    is_default: bool = False


class DefaultChoice(Body):
    is_default: bool


class View(pydantic.BaseModel):
    id: uuid.UUID
    name: str
    query: str
    shared: bool
    is_default: bool


class Indexing(pydantic.BaseModel):
    running: bool
    done: int
    total: int


def asked_for(form: Form | None, wanted: Wanted) -> Listing:
    """Unlike the page, the API lists the archived too, and only what is finished."""
    selection = Selection.read(request.args).but(shelf=wanted.shelf)
    return Listing(access(), form, selection, language.wanted(), only_finished=True)


def _page(form: Form | None, place: Place) -> api.Listing[Submission]:
    page = asked_for(form, place).page(place.after)
    return api.Listing[Submission](
        data=[shown(submission) for submission in page.rows], next=api.further(page.cursor)
    )


def _view(view: models.SavedView) -> View:
    return View(
        id=view.id, name=view.name, query=view.query, shared=not view.owner_id, is_default=view.is_default
    )


@blueprint.get("/forms/<uuid:form_id>/submissions")
@requires(ENTER)
@operation("Inbox", HTTP_200=api.Listing[Submission])
def list_submissions(form_id: uuid.UUID, query: Place) -> api.Listing[Submission]:
    """List a form's submitted submissions, newest first. Those who may not read them all get their own."""
    return _page(catalog.by_id(access(), form_id), query)


@blueprint.get("/submissions")
@requires(READ_RESULTS)
@operation("Inbox", HTTP_200=api.Listing[Submission])
def list_all_submissions(query: Place) -> api.Listing[Submission]:
    """List those of every form. In the head office, a tenant's admins get every location's."""
    return _page(None, query)


@blueprint.get("/waiting")
@requires(ENTER)
@operation("Inbox", HTTP_200=api.Listing[Submission])
def list_waiting() -> api.Listing[Submission]:
    """List those with a section, a colleague's draft or a request for changes that waits for you."""
    theirs = (one for one in finding.under_way(access()) if turns.waiting(access(), one))
    return api.Listing[Submission](data=[shown(submission) for submission in theirs])


@blueprint.get("/forms/<uuid:form_id>/indexing")
@requires(READ_RESULTS)
@operation("Inbox", HTTP_200=Data[Indexing])
def read_indexing(form_id: uuid.UUID) -> Data[Indexing]:
    """Follow the indexing of earlier submissions. Until it ends, filters miss some of them."""
    backfill = indexing.progress(catalog.for_reading(access(), form_id))
    done, total = (backfill.done, backfill.total) if backfill else (0, 0)
    return Data[Indexing](data=Indexing(running=backfill is not None, done=done, total=total))


@blueprint.get("/views")
@requires(READ_RESULTS)
@operation("Inbox", HTTP_200=api.Listing[View])
def list_views(query: WhichList) -> api.Listing[View]:
    """List your saved views and the team's."""
    return api.Listing[View](data=[_view(view) for view in saved.of(listing_of(query.form_id, Selection()))])


@blueprint.post("/views")
@requires(READ_RESULTS)
@operation("Inbox", HTTP_201=Data[View])
def save_view(json: NewView) -> tuple[Data[View], int]:
    """Save a view, in the place of any with the same name."""
    listing = listing_of(json.form_id, Selection.of(json.query))
    view = saved.save(listing, json.name, shared=json.shared, is_default=json.is_default)
    return Data[View](data=_view(view)), 201


@blueprint.put("/views/<uuid:view_id>")
@requires(READ_RESULTS)
@operation("Inbox", HTTP_200=Data[View])
def choose_default_view(view_id: uuid.UUID, json: DefaultChoice) -> Data[View]:
    """Make a view the default, or not."""
    saved.set_default(view := saved.for_change(access(), view_id), is_default=json.is_default)
    return Data[View](data=_view(view))


@blueprint.delete("/views/<uuid:view_id>")
@requires(READ_RESULTS)
@operation("Inbox", HTTP_204=None)
def delete_view(view_id: uuid.UUID) -> tuple[str, int]:
    """Delete a saved view."""
    saved.delete(saved.for_change(access(), view_id))
    return "", 204
