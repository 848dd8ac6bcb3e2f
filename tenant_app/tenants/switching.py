"""Choosing among a user's workspaces."""

import uuid
from collections.abc import Iterable

from tenant_app.accounts.models import User
from tenant_app.core import searching
from tenant_app.tenants.access import Access

SHOWN = 10
REMEMBERED = 100
"""More than are shown, since the latest ten workspaces may all be one tenant's."""


def note_visit(access: Access) -> None:
    latest = dict.fromkeys([access.workspace.id, *access.user.recent_workspace_ids])
    access.user.recent_workspace_ids = list(latest)[:REMEMBERED]


def _among(places: list[Access], workspace_ids: Iterable[uuid.UUID | str | None]) -> list[Access]:
    by_id = {str(place.workspace.id): place for place in places}
    return [by_id[key] for key in map(str, workspace_ids) if key in by_id]


def recent_workspaces(user: User, places: list[Access]) -> list[Access]:
    return _among(places, user.recent_workspace_ids)[:SHOWN]


def recent_tenants(user: User, places: list[Access]) -> list[Access]:
    """Of each, the workspace that was last entered."""
    latest: dict[uuid.UUID, Access] = {}
    for place in _among(places, user.recent_workspace_ids):
        latest.setdefault(place.tenant.id, place)
    return list(latest.values())[:SHOWN]


def likeliest(user: User, places: list[Access], chosen: str | None = None) -> Access | None:
    """This browser's, else the default, else the latest, else the first. Never a suspended one."""
    preferred = _among(places, [chosen, user.default_workspace_id, *user.recent_workspace_ids])
    return next((place for place in (*preferred, *places) if not place.workspace.shut_because), None)


def search(typed: str, places: list[Access]) -> list[Access]:
    def text_of(place: Access) -> str:
        return f"{place.workspace.name} {place.workspace.address} {place.tenant.name} {place.tenant.code}"

    return searching.closest(typed, places, text_of)
