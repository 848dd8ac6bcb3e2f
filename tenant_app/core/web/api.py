"""Provides what every JSON API route is built from, and serves the OpenAPI document.

A view is decorated with `operation`, takes a `Body` or a `Query`, and replies with `Data` or `Listing`.
"""

import re
import uuid
from collections.abc import Callable
from typing import Annotated, Any, Generic, TypeVar
from urllib.parse import urlencode

import pydantic
from flask import Blueprint, Response, current_app, jsonify, request
from spectree import Response as Responses
from spectree import SecurityScheme, SpecTree
from spectree.models import SecureType, SecuritySchemeData

from tenant_app.core.authorization import API_PREFIX, View, is_api_request, public
from tenant_app.core.refusals import Invalid, Refusal, TooLarge
from tenant_app.core.settings import settings
from tenant_app.definition import limits, strict_json
from tenant_app.definition.faults import Fault, Unreadable, explain, path_of
from tenant_app.definition.messages import Message

T = TypeVar("T")
Id = Annotated[uuid.UUID, pydantic.Strict(False)]
"""A UUID in a request body. JSON has to send it as text, which a strict model would refuse."""

blueprint = Blueprint("api", __name__, url_prefix=API_PREFIX)


class Body(pydantic.BaseModel, extra="forbid", strict=True):
    """A request body. A misspelled name is refused, not ignored."""


class Query(pydantic.BaseModel, extra="forbid"):
    """A query string. An unknown parameter is refused, since ignoring a filter would mislead."""


class After(Query):
    after: str | None = None


def next_page_url(cursor: str | None) -> str | None:
    """Return the next page's URL, with this request's filters, or None if there is no cursor."""
    filters = [pair for pair in request.args.items(multi=True) if pair[0] != "after"]
    return cursor and f"{settings().address}{request.path}?{urlencode([*filters, ('after', cursor)])}"


class Data(pydantic.BaseModel, Generic[T]):
    data: T


class Listing(pydantic.BaseModel, Generic[T]):
    data: list[T]
    next: str | None = pydantic.Field(None, description="The address of a further page, if there is one.")


class Failure(pydantic.BaseModel):
    message: str
    code: str
    errors: dict[str, list[str]]


class NotJson(Refusal):
    """The request has a body, but not the JSON content type."""

    status, code = 415, "UNSUPPORTED_MEDIA_TYPE"
    message = Message("Send JSON, with the header Content-Type: application/json.")


def _refuse_invalid(_request: Any, _response: Any, error: Exception | None, *_: Any) -> None:
    """Raise SpecTree's validation error as `Invalid`, so that it has the same shape as any other."""
    if isinstance(error, pydantic.ValidationError):
        raise Invalid.of(Fault(path_of(detail), explain(detail)) for detail in error.errors())


_NAMESAKES = {"Decision", "Figures", "Period", "State", "Status", "Wanted"}
"""Class names that several packages use. The OpenAPI document has one namespace, so these get a prefix."""


def _name_of(model: type) -> str:
    """Return a model's name in the OpenAPI document."""
    name = "".join(filter(str.isalnum, model.__name__))
    return model.__module__.split(".")[-2].title() + name if name in _NAMESAKES else name


_spec = SpecTree(
    "flask",
    mode="strict",
    title="Sidework",
    version="1",
    before=_refuse_invalid,
    validation_error_model=Failure,
    naming_strategy=_name_of,
    nested_naming_strategy=lambda parent, child: parent + child if child in _NAMESAKES else child,
    security_schemes=[
        SecurityScheme(name="token", data=SecuritySchemeData(type=SecureType.HTTP, scheme="bearer"))
    ],
    security={"token": []},
)


def operation(
    tag: str, *, public: bool = False, **responses: Any
) -> Callable[[Callable[..., Any]], Callable[..., Response]]:
    """Return a decorator that validates a view's `json` and `query` parameters, and documents the view.

    The parameters are checked by their annotations. `responses` gives the model for each status, as in
    `HTTP_200=Data[Form]`.
    """
    failures = dict.fromkeys(("HTTP_401", "HTTP_403", "HTTP_404"), Failure)
    decorate: Callable[[Callable[..., Any]], Callable[..., Response]] = _spec.validate(
        resp=Responses(**responses, **failures), tags=[tag], security={} if public else None
    )
    return decorate


@blueprint.get("/openapi.json")
@public
def openapi() -> Response:
    # An upload has no pydantic model for SpecTree to document, so its body is described here.
    file = {"type": "string", "format": "binary"}
    parts = {"type": "object", "properties": {"file": file}, "required": ["file"]}
    upload = {"required": True, "content": {"multipart/form-data": {"schema": parts}}}
    for route in current_app.url_map.iter_rules():
        if hasattr(current_app.view_functions[route.endpoint], "takes_upload"):
            path = re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", route.rule)
            _spec.spec["paths"][path]["post"]["requestBody"] = upload
    return jsonify(_spec.spec)


def takes_upload(view: View) -> View:
    """Mark an API view whose body is a multipart upload, and not JSON."""
    view.takes_upload = True  # type: ignore[attr-defined]
    return view


def check_request_body() -> None:
    """Refuse an API body unless it is a JSON object of a size and content that can be stored."""
    if not is_api_request() or request.method not in ("POST", "PUT", "PATCH") or not request.endpoint:
        return
    if hasattr(current_app.view_functions[request.endpoint], "takes_upload"):
        return
    if json_body() is None:
        # Some clients call an empty body a form. Without its type, it is read as an empty object.
        request.environ.pop("CONTENT_TYPE", None)


def json_body() -> dict[str, Any] | None:
    """Return the request's JSON object, or None if the body is empty. Refuse any other body."""
    limit = limits.current().json_bytes
    # One byte over, since a body of unknown length is cut at this size without an error.
    request.max_content_length = limit + 1
    if (request.content_length or 0) > limit or len(body := request.get_data()) > limit:
        raise TooLarge.past(limit)
    if not body:
        return None
    if not request.is_json:
        raise NotJson
    try:
        document = strict_json.loads(body)
    except Unreadable as why:
        raise Refusal(why.message) from None
    if not isinstance(document, dict):
        raise Invalid.at("body", Message("This must be an object."))
    return document
