"""Defines roles and permissions, and the decorators by which a route says who may call it.

Every route is `@public`, `@signed_in` or `@requires(permission)`, or the application does not start. This
module only records the rule. The guard in `organizations.tenants` enforces it on each request.
"""

import enum
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from flask import Flask, request

from tenant_app.definition.audiences import ROLE_NAMES
from tenant_app.definition.messages import Message
from tenant_app.definition.registry import Registry

View = TypeVar("View", bound=Callable[..., Any])

API_PREFIX = "/api/v1"


class Role(enum.StrEnum):
    """A member's built-in role in a workspace. The roles are listed from the highest rank to the lowest."""

    OWNER = "owner"
    ADMIN = "admin"
    MANAGER = "manager"
    CREW = "crew"
    VIEWER = "viewer"

    @property
    def label(self) -> Message:
        return ROLE_NAMES[self]

    @property
    def summary(self) -> Message:
        return _SUMMARIES[self]

    def outranks(self, other: "Role") -> bool:
        return list(Role).index(self) < list(Role).index(other)


_SUMMARIES = {
    Role.OWNER: Message("Can do everything, and appoints other owners."),
    Role.ADMIN: Message("Manages members and settings, as well as forms."),
    Role.MANAGER: Message("Builds forms and reads every submission."),
    Role.CREW: Message("Fills forms and sees their own submissions."),
    Role.VIEWER: Message("Reads submissions and changes nothing."),
}

ADMINS = frozenset({Role.OWNER, Role.ADMIN})
MANAGERS = ADMINS | {Role.MANAGER}


class Realm(enum.Flag):
    """Says whether a permission applies in ordinary tenants, in the operator's system tenant, or in both."""

    TENANTS = enum.auto()
    PLATFORM = enum.auto()
    BOTH = TENANTS | PLATFORM


PERMISSIONS: Registry[str, "Permission"] = Registry("permissions")


@dataclass(frozen=True)
class Permission:
    """Something that a member may be allowed to do. Creating one adds it to `PERMISSIONS`."""

    name: str
    """Custom roles store it, so it never changes."""
    roles: frozenset[Role]
    """The built-in roles that have it."""
    tenant_wide: bool = False
    """Whether the role must be held in the head office."""
    only_reads: bool = False
    """Whether it still holds in an archived location."""
    realm: Realm = Realm.TENANTS
    needs: "Permission | None" = None
    """A custom role that is given this one is given that one too."""

    def __post_init__(self) -> None:
        # Making one is enough to list it. One that a package forgot to list would escape the check that
        # nobody hands out a role with more rights than their own.
        PERMISSIONS.add(self.name, self)


class OpenAccess(enum.Enum):
    """Says who may call a route that belongs to no workspace: anyone, or anyone who is signed in."""

    PUBLIC = enum.auto()
    SIGNED_IN = enum.auto()


AccessRule = Permission | OpenAccess


def requires(rule: AccessRule) -> Callable[[View], View]:
    """Return a decorator that records who may call a view."""

    def declare(view: View) -> View:
        view.access_rule = rule  # type: ignore[attr-defined]
        return view

    return declare


def public(view: View) -> View:
    """Let anyone call the view, signed in or not."""
    return requires(OpenAccess.PUBLIC)(view)


def signed_in(view: View) -> View:
    """Let any signed-in user call the view."""
    return requires(OpenAccess.SIGNED_IN)(view)


def rule_of(app: Flask, endpoint: str) -> AccessRule | None:
    """Return the access rule of an endpoint, or None if it has declared none."""
    return getattr(app.view_functions[endpoint], "access_rule", None)


def is_api_request() -> bool:
    return request.path.startswith("/api/")


def wants_json() -> bool:
    """Return whether the request is to the API, or prefers JSON to a page."""
    return is_api_request() or request.accept_mimetypes.best == "application/json"


def check_routes(app: Flask) -> None:
    """Raise unless each route has a rule, and exactly those inside a workspace require a permission."""
    for route in app.url_map.iter_rules():
        rule = rule_of(app, route.endpoint)
        if rule is None:
            raise RuntimeError(f"{route.rule} must be declared @public, @signed_in or @requires(...)")
        if isinstance(rule, Permission) != ("workspace_id" in route.arguments):
            raise RuntimeError(f"{route.rule} must have both a workspace_id and a permission, or neither")
