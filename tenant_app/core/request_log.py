"""Gives each request an id, and one line in the log. It names the route's pattern, never the address."""

import logging
import re
import secrets
import time
from http import HTTPMethod

from flask import Flask, Response, g, request

from tenant_app.core import logs, scope
from tenant_app.core.settings import settings

log = logging.getLogger(__name__)

HEADER = "X-Request-ID"
_WELL_FORMED = re.compile(r"[A-Za-z0-9_-]{8,64}")
_ROUTINE = ("assets", "health")


def route() -> str:
    return request.url_rule.rule if request.url_rule else "unmatched"


def method() -> str:
    """A caller can send any word as one."""
    return request.method if request.method in HTTPMethod.__members__ else "OTHER"


def seconds() -> float:
    """Since the request began."""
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
    """Call this first, so that its hooks surround all others."""
    app.before_request(_begin)
    app.after_request(_finish)
