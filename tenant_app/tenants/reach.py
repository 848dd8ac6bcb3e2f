"""Which locations something of the head office's is rolled out to."""

import uuid
from typing import Literal, Self

import pydantic

from tenant_app.core.refusals import Invalid, NotFound
from tenant_app.definition.messages import Message
from tenant_app.tenants import organizations
from tenant_app.tenants.access import Access
from tenant_app.tenants.models import RolledOut


class Reach(pydantic.BaseModel, extra="forbid"):
    locations: Literal["all"] | list[uuid.UUID] = pydantic.Field(
        description="Among those that there are now."
    )
    future: bool = pydantic.Field(False, description="Whether locations that are added later get it too.")

    @classmethod
    def of(cls, thing: RolledOut) -> Self:
        """With the settings of a subclass, which the thing has under the same names."""
        more = {name: getattr(thing, name) for name in cls.model_fields.keys() - Reach.model_fields.keys()}
        return cls(locations=sorted(reached_by(thing)), future=thing.to_future, **more)

    def apply_to(self, thing: RolledOut) -> None:
        organizations.lock_tenant()  # No location is added meanwhile.
        there = {place.id for place in organizations.locations()}
        chosen = there if self.locations == "all" else set(self.locations)
        if not chosen <= there:
            raise Invalid.at("locations", Message("Choose one of the options."))
        thing.to_future, thing.exceptions = self.future, sorted(there - chosen if self.future else chosen)
        for name, value in self.model_dump(exclude=set(Reach.model_fields)).items():
            setattr(thing, name, value)


def reached_by(thing: RolledOut) -> set[uuid.UUID]:
    return {place.id for place in organizations.locations() if thing.reaches(place.id)}


def may_roll_out(access: Access) -> bool:
    return access.workspace.is_head_office and not access.tenant.is_system


def require_head_office(access: Access) -> None:
    if not may_roll_out(access):
        raise NotFound
