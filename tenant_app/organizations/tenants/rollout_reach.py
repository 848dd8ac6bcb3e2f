"""Choose which locations get something that the head office rolls out, such as a form or a routine.

`Reach` is the choice as pages and the API give it. A model stores it through the `RolledOut` mixin.
"""

import uuid
from typing import Literal, Self

import pydantic

from tenant_app.core.refusals import Invalid, NotFound
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants import tenancy
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.models import RolledOut


class Reach(pydantic.BaseModel, extra="forbid"):
    """Says which locations get something that the head office rolls out."""

    locations: Literal["all"] | list[uuid.UUID] = pydantic.Field(
        description="Among those that there are now."
    )
    future: bool = pydantic.Field(False, description="Whether locations that are added later get it too.")

    @classmethod
    def of(cls, thing: RolledOut) -> Self:
        """Return the thing's present reach.

        A subclass's extra fields are read from attributes of their names.
        """
        extras = {name: getattr(thing, name) for name in cls.model_fields.keys() - Reach.model_fields.keys()}
        return cls(locations=sorted(reached_by(thing)), future=thing.to_future, **extras)

    def apply_to(self, thing: RolledOut) -> None:
        """Store this reach on the thing. Raise `Invalid` if it names an unknown location."""
        # The exceptions are worked out from the list of locations, so none may be added meanwhile.
        tenancy.lock_tenant()
        existing = {place.id for place in tenancy.locations()}
        chosen = existing if self.locations == "all" else set(self.locations)
        if not chosen <= existing:
            raise Invalid.at("locations", Message("Choose one of the options."))
        thing.to_future, thing.exceptions = self.future, sorted(existing - chosen if self.future else chosen)
        for name, value in self.model_dump(exclude=set(Reach.model_fields)).items():
            setattr(thing, name, value)


def reached_by(thing: RolledOut) -> set[uuid.UUID]:
    """Return the ids of the locations that get the thing."""
    return {place.id for place in tenancy.locations() if thing.reaches(place.id)}


def may_roll_out(access: Access) -> bool:
    """Return whether the workspace is a customer's head office. It checks no permission."""
    return access.workspace.is_head_office and not access.tenant.is_system


def require_head_office(access: Access) -> None:
    """Raise `NotFound` unless things can be rolled out from this workspace."""
    if not may_roll_out(access):
        raise NotFound
