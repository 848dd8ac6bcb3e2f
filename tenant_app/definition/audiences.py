"""Who may read or write a field, or a whole form."""

from collections.abc import Set
from typing import Literal, Self

import pydantic

from tenant_app.definition.conditions import Part
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message

RoleName = Literal["owner", "admin", "manager", "crew", "viewer"]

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


class Audience(Part):
    any: list[RoleName] | None = None
    all: list[RoleName] | None = None
    none: list[RoleName] | None = None

    @pydantic.model_validator(mode="after")
    def _one_mode(self) -> Self:
        if sum(getattr(self, mode) is not None for mode in MODES) != 1:
            raise Unreadable(Message("Use one of: %(choices)s.", choices=", ".join(MODES)))
        return self

    def includes(self, roles: Set[str]) -> bool:
        if self.any is not None:
            return not roles.isdisjoint(self.any)
        return roles >= set(self.all or ()) and roles.isdisjoint(self.none or ())
