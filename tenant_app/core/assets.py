"""Static files: read once, compressed, and served under an address that changes when any of them does."""

import functools
import gzip
import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

from flask import Blueprint, Response, request

from tenant_app.core import bundled, bundling
from tenant_app.core.access import public
from tenant_app.core.links import path_for
from tenant_app.core.refusals import found

blueprint = Blueprint("assets", __name__)

_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_IMPORT = re.compile(r'@import "([\w./-]+)";')


@dataclass(frozen=True)
class Asset:
    content: bytes
    mimetype: str

    @functools.cached_property
    def compressed(self) -> bytes:
        return gzip.compress(self.content, mtime=0)


def _read(file: Path) -> str:
    """A style sheet comes with its imports written in, which saves a phone a request for each."""
    text = file.read_text("utf-8")
    return _IMPORT.sub(lambda match: _read(file.parent / match[1]), text) if file.suffix == ".css" else text


@functools.cache
def _sources() -> dict[str, str]:
    files = (file for file in sorted(bundled.STATIC.rglob("*")) if file.suffix in _TYPES)
    return {file.relative_to(bundled.STATIC).as_posix(): _read(file) for file in files}


@functools.cache
def _assets() -> dict[str, Asset]:
    # On a slow network, a dozen requests delay a form more than their bytes do.
    texts = _sources() | {"js/filling/bundle.js": bundling.bundle("js/filling/index.js", _sources())}
    return {name: Asset(text.encode(), _TYPES[Path(name).suffix]) for name, text in texts.items()}


@functools.cache
def fingerprint() -> str:
    """One for all, so that modules can import each other by relative paths."""
    return hashlib.sha256(b"".join(asset.content for asset in _assets().values())).hexdigest()[:10]


@blueprint.app_template_global()
def asset_url(name: str) -> str:
    if name not in _assets():
        raise LookupError(f"static/{name} does not exist")
    return path_for("assets.serve", release=fingerprint(), name=name)


@blueprint.app_template_global()
@functools.cache
def imports_of(name: str) -> list[str]:
    """All that a module imports, so that a page can ask for them at once and not one after another."""
    return bundling.needed_by(name, _sources())


def urls_for_filling() -> list[str]:
    return [
        asset_url(name)
        for name in _assets()
        if not re.match(r"vendor/|js/(documents|widgets)|(js|css)/builder|css/(?!app)", name)
    ]


def plain(name: str) -> Response:
    """For one that is served under an address which never changes."""
    return Response(_assets()[name].content, mimetype=_assets()[name].mimetype)


def compressed(response: Response) -> Response:
    """For a page with no secret in it: compressing one beside what a visitor typed could give it away."""
    if request.accept_encodings["gzip"]:
        response.data, response.content_encoding = gzip.compress(response.data, 6, mtime=0), "gzip"
    response.vary.add("Accept-Encoding")
    return response


@blueprint.get("/static/<release>/<path:name>")
@public
def serve(release: str, name: str) -> Response:
    asset = found(_assets().get(name))
    compress = bool(request.accept_encodings["gzip"])
    response = Response(asset.compressed if compress else asset.content, mimetype=asset.mimetype)
    if compress:
        response.content_encoding = "gzip"
    response.vary.add("Accept-Encoding")
    if release == fingerprint():
        response.headers["Cache-Control"] = "public, max-age=31536000, immutable"
    return response
