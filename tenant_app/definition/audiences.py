"""Describe which roles may read or answer a field, or fill in and read a whole form."""

import re
from collections.abc import Callable, Iterable, Mapping, Set
from typing import Annotated, Self

import pydantic

from tenant_app.definition.expressions.conditions import DefinitionPart
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message

MODES = {
    "any": Message("Any of these roles"),
    "all": Message("All of these roles"),
    "none": Message("None of these roles"),
}
ROLE_NAMES = {
    "owner": Message("Owner"),
    "admin": Message("Admin"),
    "manager": Message("Manager"),
    "crew": Message("Crew"),
    "viewer": Message("Viewer"),
}
CUSTOM_PREFIX = "role:"
"""Starts the key of a role that an organization defined itself, as in `role:shift-lead`."""

_custom_roles: Callable[[], Mapping[str, str]] = dict


def find_custom_roles_with(find: Callable[[], Mapping[str, str]]) -> None:
    """Set the function that returns the names of the current tenant's custom roles, by key.

    This package cannot read the database, so the application supplies the function.
    """
    global _custom_roles
    _custom_roles = find


def names(also: Iterable[str] = ()) -> dict[str, Message | str]:
    """Return every role's name by its key. Unknown keys in `also` are included, and marked as missing."""
    known: dict[str, Message | str] = {**ROLE_NAMES, **_custom_roles()}
    lost = (key for key in also if key not in known)
    return known | {
        key: Message("%(name)s (no such role)", name=key.removeprefix(CUSTOM_PREFIX)) for key in lost
    }


def _validate_role(name: str) -> str:
    if name not in ROLE_NAMES and not re.fullmatch(rf"{CUSTOM_PREFIX}[a-z0-9-]{{1,80}}", name):
        raise Unreadable(
            Message("Use one of: %(choices)s.", choices=", ".join([*ROLE_NAMES, f"{CUSTOM_PREFIX}…"]))
        )
    return name


RoleName = Annotated[str, pydantic.AfterValidator(_validate_role)]


class Audience(DefinitionPart):
    """Selects people by their roles. Exactly one of `any`, `all` and `none` is set."""

    any: list[RoleName] | None = None
    all: list[RoleName] | None = None
    none: list[RoleName] | None = None

    @pydantic.model_validator(mode="after")
    def _one_mode(self) -> Self:
        if sum(getattr(self, mode) is not None for mode in MODES) != 1:
            raise Unreadable(Message("Use one of: %(choices)s.", choices=", ".join(MODES)))
        return self

    def includes(self, roles: Set[str]) -> bool:
        """Return whether someone with these roles is in the audience."""
        if self.any is not None:
            return not roles.isdisjoint(self.any)
        return roles >= set(self.all or ()) and roles.isdisjoint(self.none or ())
