"""Serves the API that lists submissions and manages saved views."""

import uuid

import pydantic
from flask import Blueprint, request

from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.web import api
from tenant_app.core.web.api import Body, Data, Id, Query, operation
from tenant_app.forms import catalog
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import READ_RESULTS
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.organizations.tenants.permissions import ENTER
from tenant_app.results.inbox import models, saved_view_store
from tenant_app.results.inbox.selection import Criteria, Selection, Shelf
from tenant_app.results.inbox.submission_list import SubmissionList
from tenant_app.results.inbox.views import listing_of
from tenant_app.submissions.reading import answer_index, submission_queries
from tenant_app.submissions.reading.submission_json import Submission, serialize_submission
from tenant_app.submissions.writing import edit_scope

blueprint = Blueprint("inbox_api", __name__, url_prefix=WORKSPACE_API)


class Wanted(Criteria, extra="forbid", frozen=True):
    """The filters, search and order of a list of submissions."""

    shelf: Shelf = "all"
    filter: list[str] = pydantic.Field([], description="KEY:OP:VALUE, on a filterable field. All must hold.")


class Place(Wanted, frozen=True):
    """The filters of a list of submissions, with the cursor of the page to read."""

    after: str | None = None


class WhichList(Query):
    """The list whose saved views are wanted."""

    form_id: uuid.UUID | None = pydantic.Field(None, description="With none, the list of all forms.")


class AList(Body):
    """A list of submissions: one form's or all forms', narrowed by a query string."""

    form_id: Id | None = pydantic.Field(None, description="With none, the list of all forms.")
    query: str = pydantic.Field("", description="A query string, as the list of submissions takes.")


class NewView(AList):
    """A list's query to save under a name, for you or for the team."""

    name: str = pydantic.Field(examples=["This week"])
    shared: bool = False
    is_default: bool = False


class DefaultChoice(Body):
    is_default: bool


class View(pydantic.BaseModel):
    """A saved query for a list of submissions."""

    id: uuid.UUID
    name: str
    query: str
    shared: bool
    is_default: bool


class Indexing(pydantic.BaseModel):
    """How far the indexing of a form's earlier submissions has got."""

    running: bool
    done: int
    total: int


def requested_listing(form: Form | None, wanted: Wanted) -> SubmissionList:
    """Build the list that this API request asks for.

    By default, unlike the page, it includes archived submissions and leaves out unfinished ones.
    """
    selection = Selection.read(request.args).but(shelf=wanted.shelf)
    return SubmissionList(access(), form, selection, language.preferred(), only_finished=True)


def _page(form: Form | None, place: Place) -> api.Listing[Submission]:
    page = requested_listing(form, place).page(place.after)
    return api.Listing[Submission](
        data=[serialize_submission(submission) for submission in page.rows],
        next=api.next_page_url(page.cursor),
    )


def _view_reply(view: models.SavedView) -> View:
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
    """List the submissions to every form. In the head office, a tenant's admins get every location's."""
    return _page(None, query)


@blueprint.get("/waiting")
@requires(ENTER)
@operation("Inbox", HTTP_200=api.Listing[Submission])
def list_waiting() -> api.Listing[Submission]:
    """List the submissions that wait for you: a section to fill, a colleague's draft or requested changes."""
    waiting_for_user = (
        submission
        for submission in submission_queries.possibly_waiting(access())
        if edit_scope.open_to(access(), submission)
    )
    return api.Listing[Submission](data=[serialize_submission(submission) for submission in waiting_for_user])


@blueprint.get("/forms/<uuid:form_id>/indexing")
@requires(READ_RESULTS)
@operation("Inbox", HTTP_200=Data[Indexing])
def read_indexing(form_id: uuid.UUID) -> Data[Indexing]:
    """Follow the indexing of earlier submissions. Until it ends, filters miss some of them."""
    backfill = answer_index.progress(catalog.for_reading(access(), form_id))
    done, total = (backfill.done, backfill.total) if backfill else (0, 0)
    return Data[Indexing](data=Indexing(running=backfill is not None, done=done, total=total))


@blueprint.get("/views")
@requires(READ_RESULTS)
@operation("Inbox", HTTP_200=api.Listing[View])
def list_views(query: WhichList) -> api.Listing[View]:
    """List your saved views and the team's."""
    return api.Listing[View](
        data=[
            _view_reply(view) for view in saved_view_store.views_for(listing_of(query.form_id, Selection()))
        ]
    )


@blueprint.post("/views")
@requires(READ_RESULTS)
@operation("Inbox", HTTP_201=Data[View])
def save_view(json: NewView) -> tuple[Data[View], int]:
    """Save a view, replacing any with the same name."""
    listing = listing_of(json.form_id, Selection.of(json.query))
    view = saved_view_store.save(listing, json.name, shared=json.shared, is_default=json.is_default)
    return Data[View](data=_view_reply(view)), 201


@blueprint.put("/views/<uuid:view_id>")
@requires(READ_RESULTS)
@operation("Inbox", HTTP_200=Data[View])
def choose_default_view(view_id: uuid.UUID, json: DefaultChoice) -> Data[View]:
    """Make a view the default, or not."""
    view = saved_view_store.load_for_change(access(), view_id)
    saved_view_store.set_default(view, is_default=json.is_default)
    return Data[View](data=_view_reply(view))


@blueprint.delete("/views/<uuid:view_id>")
@requires(READ_RESULTS)
@operation("Inbox", HTTP_204=None)
def delete_view(view_id: uuid.UUID) -> tuple[str, int]:
    """Delete a saved view."""
    saved_view_store.delete(saved_view_store.load_for_change(access(), view_id))
    return "", 204
