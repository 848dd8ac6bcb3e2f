"""Read what a page posts about its device: whose work it is, and when that was done by the device's clock."""

import datetime as dt
from contextlib import suppress

from flask import request

from tenant_app.core.refusals import NotSignedIn
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions.writing.submit_steps import DeviceClock, sensible


def require_same_user(access: Access) -> None:
    """Raise `NotSignedIn` if the page was filled in by someone else on this device. It must wait for them."""
    if request.form.get("author", str(access.user.id)) != str(access.user.id):
        raise NotSignedIn


def posted_time(name: str) -> dt.datetime | None:
    """Return the time in this input, or None if it is missing or makes no sense."""
    with suppress(ValueError):
        return sensible(dt.datetime.fromisoformat(request.form.get(name, "")))
    return None


def posted_clock() -> DeviceClock:
    """Return the device's times that came with the page."""
    return DeviceClock(*map(posted_time, ("device_time", "opened_time", "sent_time")))
