"""Addresses that leave the application, and addresses that come into it."""

import re
from typing import Any
from urllib.parse import urlsplit

from flask import current_app

from tenant_app.core.settings import settings


def path_for(endpoint: str, **values: Any) -> str:
    """`url_for`, for where there is no request."""
    return current_app.url_map.bind("").build(endpoint, values)


def external_url(endpoint: str, **values: Any) -> str:
    """Built on the configured address and never on the Host header, which a visitor chooses."""
    return settings().address + path_for(endpoint, **values)


def is_on_this_machine(url: str) -> bool:
    return urlsplit(url).hostname in ("localhost", "127.0.0.1", "::1")


def local_path(target: str | None) -> str:
    """`target` if redirecting to it stays on this site, else the home page."""
    return target if target and re.fullmatch(r"/(?![/\\])[!-~]{0,1000}", target) else "/"
