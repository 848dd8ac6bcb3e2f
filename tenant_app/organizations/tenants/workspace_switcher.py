"""Remember which workspaces a user has visited, search them, and pick the one to open."""

import uuid
from collections.abc import Iterable

from tenant_app.core import fuzzy_search
from tenant_app.organizations.accounts.models import User
from tenant_app.organizations.tenants.access import Access

SHOWN = 10
REMEMBERED = 100
"""More are kept than are shown, since the latest ten workspaces may all be one tenant's."""


def record_visit(access: Access) -> None:
    """Put the workspace first among the user's recent ones."""
    latest = dict.fromkeys([access.workspace.id, *access.user.recent_workspace_ids])
    access.user.recent_workspace_ids = list(latest)[:REMEMBERED]


def _among(places: list[Access], workspace_ids: Iterable[uuid.UUID | str | None]) -> list[Access]:
    """Return the places that have these ids, in the order of the ids."""
    by_id = {str(place.workspace.id): place for place in places}
    return [by_id[key] for key in map(str, workspace_ids) if key in by_id]


def recent_workspaces(user: User, places: list[Access]) -> list[Access]:
    return _among(places, user.recent_workspace_ids)[:SHOWN]


def recent_tenants(user: User, places: list[Access]) -> list[Access]:
    """Return the last visited workspace of each tenant, the latest first."""
    latest: dict[uuid.UUID, Access] = {}
    for place in _among(places, user.recent_workspace_ids):
        latest.setdefault(place.tenant.id, place)
    return list(latest.values())[:SHOWN]


def best_workspace(user: User, places: list[Access], chosen: str | None = None) -> Access | None:
    """Pick the workspace to open, which is never a suspended one.

    It is this browser's `chosen` one, or else the user's default, or their latest, or the first.
    """
    preferred = _among(places, [chosen, user.default_workspace_id, *user.recent_workspace_ids])
    return next((place for place in (*preferred, *places) if not place.workspace.suspension_reason), None)


def search(typed: str, places: list[Access]) -> list[Access]:
    def text_of(place: Access) -> str:
        return f"{place.workspace.name} {place.workspace.address} {place.tenant.name} {place.tenant.code}"

    return fuzzy_search.closest(typed, places, text_of)
