"""What holds for every request and response: cookies, headers, sizes and CSRF."""

import datetime as dt
import hashlib
import secrets
from typing import Any

from flask import Flask, Request, Response, current_app, g, request
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface, SessionMixin
from flask_wtf import CSRFProtect
from flask_wtf.csrf import CSRFError
from werkzeug.datastructures import ImmutableMultiDict
from werkzeug.middleware.proxy_fix import ProxyFix

from tenant_app.core.access import View, is_api_request
from tenant_app.core.settings import Settings, settings

SESSION_LIFETIME = dt.timedelta(days=30)
COOKIE = "sidework"

_csrf = CSRFProtect()


class _StorableValues(ImmutableMultiDict[str, str]):
    """Form and query values without NUL, which PostgreSQL cannot store and nobody means to type."""

    def __init__(self, pairs: Any = None) -> None:
        items = ImmutableMultiDict[str, str](pairs).items(multi=True)
        # A multipart part may have no name, and then gives None.
        super().__init__([(self._clean(name or ""), self._clean(value)) for name, value in items])

    @staticmethod
    def _clean(value: Any) -> Any:
        return value.replace("\0", "") if isinstance(value, str) else value


class _Sessions(SecureCookieSessionInterface):
    def save_session(self, app: Flask, session: SessionMixin, response: Response) -> None:
        """What anyone may cache neither sets a cookie nor varies by one."""
        if not response.cache_control.public:
            super().save_session(app, session, response)


class _PlainSessions(_Sessions):
    def get_cookie_name(self, app: Flask) -> str:
        return COOKIE


class _HostSessions(_Sessions):
    """Over HTTPS. A cookie of the plain name, from an earlier release, is exchanged for one of these.

    The two are signed differently, or another host could plant a new session under the plain name.
    """

    salt = "host-session"
    digest_method = staticmethod(hashlib.sha256)

    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        if self.get_cookie_name(app) in request.cookies or COOKIE not in request.cookies:
            return super().open_session(app, request)
        if earlier := _PlainSessions().open_session(app, request):
            earlier.modified = True
        return earlier

    def save_session(self, app: Flask, session: SessionMixin, response: Response) -> None:
        super().save_session(app, session, response)
        if COOKIE in request.cookies and not response.cache_control.public:
            response.delete_cookie(COOKIE, secure=True)


class _Request(Request):
    parameter_storage_class = _StorableValues

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        # HEAD needs no CSRF token, so a view must never take it for a POST. The reply still has no body.
        if self.method == "HEAD":
            self.method = "GET"


def is_secure(config: Settings) -> bool:
    return config.address.startswith("https:")


def cookie_name(name: str, config: Settings) -> str:
    """With the prefix, a browser lets no other host of the domain set it. That needs HTTPS."""
    return f"__Host-{name}" if is_secure(config) else name


def style_nonce() -> str:
    nonce: str = g.setdefault("style_nonce", secrets.token_urlsafe(16))
    return nonce


def without_csrf(view: View) -> View:
    """For a view that ignores who is signed in, so that forging a request to it gains nothing."""
    view.acts_for_nobody = True  # type: ignore[attr-defined]
    return view


def allow_widgets_from(origin: str) -> None:
    """Let this one page load scripts and frames from another host."""
    g.widget_origin = origin


def allow_framing() -> None:
    """Let any site show this page in a frame. It must act for nobody who is signed in."""
    g.may_be_framed = True


def check_csrf() -> None:
    """The API takes no cookie, so only pages need this."""
    view = current_app.view_functions.get(request.endpoint or "")
    if view and not is_api_request() and not hasattr(view, "acts_for_nobody"):
        _csrf.protect()


def refuse_other_sites() -> None:
    """For a GET that begins something, and so has no token. Browsers say where a request came from."""
    if request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
        raise CSRFError


def _add_headers(response: Response) -> Response:
    nonce = f" 'nonce-{g.style_nonce}'" if "style_nonce" in g else ""
    widgets = f" {g.widget_origin}" if "widget_origin" in g else ""
    ancestors = "*" if "may_be_framed" in g else "'none'"
    response.headers.setdefault(
        "Content-Security-Policy",
        f"default-src 'self'{widgets}; style-src 'self'{nonce}; img-src 'self' data: blob:; "
        f"object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors {ancestors}",
    )
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    response.headers.setdefault("Cache-Control", "no-store")
    if is_secure(settings()):
        response.headers["Strict-Transport-Security"] = "max-age=31536000; includeSubDomains"
    return response


def init_app(app: Flask, config: Settings) -> None:
    app.config.update(
        SECRET_KEY=config.secret_key,
        SESSION_COOKIE_NAME=cookie_name(COOKIE, config),
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=is_secure(config),
        # Else a slow response could put back a cookie that a later one has replaced.
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=SESSION_LIFETIME,
        MAX_CONTENT_LENGTH=config.limits.request_bytes,
        MAX_FORM_MEMORY_SIZE=config.limits.upload_bytes,
        MAX_FORM_PARTS=50_000,  # A table has an input for each cell.
        WTF_CSRF_CHECK_DEFAULT=False,
        # The default of an hour would throw away a slowly written report.
        WTF_CSRF_TIME_LIMIT=None,
        WTF_CSRF_SSL_STRICT=False,
    )
    app.session_interface = _HostSessions() if is_secure(config) else _Sessions()
    _csrf.init_app(app)
    app.request_class = type("Request", (_Request, app.request_class), {})
    app.after_request(_add_headers)
    app.jinja_env.globals["style_nonce"] = style_nonce
    if hops := config.trusted_proxies:
        app.wsgi_app = ProxyFix(app.wsgi_app, x_for=hops, x_proto=hops)  # type: ignore[method-assign]
