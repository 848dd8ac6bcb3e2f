"""Gives each request an id, and writes one log line for it.

The line names the route's pattern and never the URL, which may hold a token or search words.
"""

import logging
import re
import secrets
import time
from http import HTTPMethod

from flask import Flask, Response, g, request

from tenant_app.core import logs
from tenant_app.core.db import scope
from tenant_app.core.settings import settings

log = logging.getLogger(__name__)

HEADER = "X-Request-ID"
_WELL_FORMED = re.compile(r"[A-Za-z0-9_-]{8,64}")
_ROUTINE = ("assets", "health")
"""The blueprints whose requests are logged only at the debug level."""


def route() -> str:
    """Return the request's route pattern, such as `/f/<token>`."""
    return request.url_rule.rule if request.url_rule else "unmatched"


def method() -> str:
    """Return the request's HTTP method, or "OTHER" for an unknown one, since a caller can send any word."""
    return request.method if request.method in HTTPMethod.__members__ else "OTHER"


def seconds() -> float:
    """Return the time since the request began."""
    began: float = g.request_began
    return time.perf_counter() - began


def _begin() -> None:
    given = request.headers.get(HEADER, "") if settings().trusted_proxies else ""
    g.request_id = given if _WELL_FORMED.fullmatch(given) else secrets.token_hex(16)
    g.request_began = time.perf_counter()
    logs.note(request_id=g.request_id)


def _finish(response: Response) -> Response:
    response.headers[HEADER] = g.request_id
    usual = logging.DEBUG if request.blueprint in _ROUTINE else logging.INFO
    facts = {
        "method": method(),
        "route": route(),
        "status": response.status_code,
        "ms": round(seconds() * 1000, 1),
        "tenant": scope.current().tenant_id,
    }
    log.log(logging.WARNING if response.status_code >= 500 else usual, "request", extra={"facts": facts})
    return response


def init_app(app: Flask) -> None:
    """Log every request. Call this first, so that its hooks surround all others."""
    app.before_request(_begin)
    app.after_request(_finish)
