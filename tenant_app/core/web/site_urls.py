"""Builds URLs to Sidework's own pages, and keeps redirects from leaving the site."""

import re
from typing import Any
from urllib.parse import urlsplit

from flask import current_app

from tenant_app.core.settings import settings


def path_for(endpoint: str, **values: Any) -> str:
    """Return an endpoint's path, as `url_for` does, without needing a request."""
    return current_app.url_map.bind("").build(endpoint, values)


def external_url(endpoint: str, **values: Any) -> str:
    """Return an endpoint's full URL, for use outside the site, such as in mail.

    It is built on the configured address and never on the Host header, which a visitor chooses.
    """
    return settings().address + path_for(endpoint, **values)


def is_on_this_machine(url: str) -> bool:
    return urlsplit(url).hostname in ("localhost", "127.0.0.1", "::1")


def local_path(target: str | None) -> str:
    """Return `target` if redirecting to it stays on this site, and otherwise the home page."""
    # Browsers read a leading "//" or "/\" as another host, and drop tabs and line breaks from a URL.
    return target if target and re.fullmatch(r"/(?![/\\])[!-~]{0,1000}", target) else "/"
