"""Makes any POST safe to repeat, by answering a repeat with the outcome of the first request.

Each rendered form holds a random key, and a script or an API client sends one as `Idempotency-Key`. A request
is a repeat if its key, its address, its caller and its content all equal an earlier one's. So a double click,
a reload and a retry change nothing more, while a form that was edited and sent again is a new request.

The outcome is stored in the transaction that makes the change. A refused request stores none, and can be
tried again.
"""

import copy
import datetime as dt
import hashlib
import json
import secrets
import zlib
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa
from flask import Flask, Response, current_app, g, session
from flask.json.tag import TaggedJSONSerializer
from htmx_flask import request
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core import encryption
from tenant_app.core.authorization import is_api_request, wants_json
from tenant_app.core.db import scope
from tenant_app.core.db.database import Base, db, now
from tenant_app.core.events import Subscriptions
from tenant_app.core.scheduler import NIGHT_BEGAN
from tenant_app.core.web import hardening

subscriptions = Subscriptions()

FIELD = "repeat_key"
HEADER = "Idempotency-Key"
LIFETIME = dt.timedelta(hours=24)
SIGN_IN_LIFETIME = dt.timedelta(seconds=30)
"""An outcome that signs someone in or out is kept only for as long as a double click can take."""

_WHY_ACROSS = "an outcome is found by its request, which may belong to no tenant"
_serializer = TaggedJSONSerializer()


class StoredOutcome(Base):
    """The response to a request that succeeded.

    A response may hold answers, a new secret or a session. So it is encrypted under a digest of its request,
    which is stored nowhere: only whoever can send that request again can have it read.
    """

    __tablename__ = "request_outcomes"

    id: Mapped[str] = mapped_column(primary_key=True)
    sealed: Mapped[str]
    expires_at: Mapped[dt.datetime]


@dataclass(frozen=True)
class _Attempt:
    """A request that has a key."""

    digest: str
    session_before: dict[str, Any]
    earlier: dict[str, Any] | None
    """The outcome of the request that this one repeats, if it is a repeat."""


def new_key() -> str:
    return secrets.token_urlsafe(16)


def answer_repeated_redirect() -> Response | None:
    """Answer a repeated form whose outcome was a redirect. This runs before the access check.

    The first request may have ended the access that it needed, as signing out or leaving a location does.
    A redirect shows nothing, so it needs none.
    """
    if not _is_from_a_form():
        return None
    outcome = (attempt := _attempt()) and attempt.earlier
    return _replay(outcome) if outcome and 300 <= outcome["status"] < 400 else None


def answer_repeat() -> Response | None:
    """Answer any other repeat. This runs after the access check."""
    attempt = _attempt()
    return _replay(attempt.earlier) if attempt and attempt.earlier else None


def _is_from_a_form() -> bool:
    """Return whether the browser itself is posting a form.

    A script stays on its page and may well send the same form twice, as a preview does. So the key in a form
    does not count for scripts, which send the header.
    """
    view = current_app.view_functions.get(request.endpoint or "")
    is_scripted = is_api_request() or wants_json() or request.htmx
    return request.method == "POST" and not is_scripted and bool(view) and not hardening.skips_csrf(view)


def _attempt() -> _Attempt | None:
    """Return this request as an attempt, or None if it has no key. Wait for any twin that is under way."""
    if "attempt" not in g:
        key = request.headers.get(HEADER) or (_is_from_a_form() and request.form.get(FIELD))
        g.attempt = None
        if key and request.endpoint and request.method not in ("GET", "OPTIONS"):
            digest = _digest(key)
            g.attempt = _Attempt(digest, copy.deepcopy(dict(session)), _earlier_outcome(digest))
    attempt: _Attempt | None = g.attempt
    return attempt


def _digest(key: str) -> str:
    """Return a hash of all that makes two requests the same one."""
    # A browser picks a new multipart boundary each time, so the parts are hashed, and not the raw body.
    fields = [pair for pair in request.form.items(multi=True) if pair[0] != "csrf_token"]
    uploads = []
    for name, upload in request.files.items(multi=True):
        uploads.append((name, upload.filename, hashlib.file_digest(upload.stream, "sha256").hexdigest()))
        upload.stream.seek(0)
    body = hashlib.sha256(request.get_data() if request.is_json else b"").hexdigest()
    caller = request.headers.get("Authorization")
    parts = [key, request.method, request.full_path, caller, fields, uploads, body]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _row_id(digest: str) -> str:
    return hashlib.sha256(digest.encode()).hexdigest()


def _session_mark(values: Any) -> str | None:
    """Return what tells one sign-in of a browser from the next: each has a CSRF secret of its own."""
    mark: str | None = values.get("csrf_token")
    return mark


def _earlier_outcome(digest: str) -> dict[str, Any] | None:
    row_id = _row_id(digest)
    with scope.across_tenants(_WHY_ACROSS):
        # The second of two clicks waits here until the first has committed. The look-up is a statement of
        # its own, since a statement sees only what was committed before it began.
        db.session.execute(sa.select(sa.func.pg_advisory_xact_lock(sa.func.hashtextextended(row_id, 0))))
        sealed = db.session.scalar(
            sa.select(StoredOutcome.sealed).filter_by(id=row_id).where(StoredOutcome.expires_at > now())
        )
    if not (packed := sealed and encryption.decrypt_with(digest, sealed)):
        return None
    outcome: dict[str, Any] = _serializer.loads(zlib.decompress(packed).decode())
    # On a shared tablet, the next cook can press Back and send the last one's form again.
    is_same_person = outcome["changed_sign_in"] or outcome["session_mark"] == _session_mark(session)
    return outcome if is_same_person else None


def _replay(outcome: dict[str, Any]) -> Response:
    """Return the first response, with its changes to the session, which the browser may never have got."""
    g.attempt = None
    for name in outcome["session_removed"]:
        session.pop(name, None)
    session.update(outcome["session_set"])
    return Response(outcome["body"], outcome["status"], outcome["headers"])


def _store_outcome(response: Response) -> Response:
    """Keep the response for any repeat. A file is not kept, and is made again."""
    attempt: _Attempt | None = g.get("attempt")
    is_text = response.mimetype in ("text/html", "application/json") and not response.is_streamed
    if not attempt or response.status_code >= 400 or not is_text:
        return response
    before = attempt.session_before
    changed_sign_in = _session_mark(before) not in (None, _session_mark(session))
    outcome = {
        "status": response.status_code,
        # The policy names a nonce that is in the body.
        "headers": [*response.headers, ("Content-Security-Policy", hardening.content_security_policy())],
        "body": response.get_data(),
        "session_set": {name: value for name, value in session.items() if before.get(name) != value},
        "session_removed": list(before.keys() - session.keys()),
        "session_mark": _session_mark(before),
        "changed_sign_in": changed_sign_in,
    }
    row = {
        "sealed": encryption.encrypt_with(attempt.digest, zlib.compress(_serializer.dumps(outcome).encode())),
        "expires_at": now() + (SIGN_IN_LIFETIME if changed_sign_in else LIFETIME),
    }
    with scope.across_tenants(_WHY_ACROSS):
        new = insert(StoredOutcome).values(id=_row_id(attempt.digest), **row)
        db.session.execute(new.on_conflict_do_update(index_elements=["id"], set_=row))
    return response


@subscriptions.on(NIGHT_BEGAN, name="delete_expired_outcomes")
def delete_expired_outcomes() -> None:
    with scope.across_tenants(_WHY_ACROSS):
        db.session.execute(sa.delete(StoredOutcome).where(StoredOutcome.expires_at < now()))


def init_app(app: Flask) -> None:
    """Call this after `database.init_app`: Flask runs these hooks from last to first, and the commit is last.

    `answer_repeat` is added with the access check, in `organizations/tenants/wiring.py`.
    """
    app.before_request(answer_repeated_redirect)
    app.after_request(_store_outcome)
    app.jinja_env.globals["new_repeat_key"] = new_key
