"""System variables: values that Sidework fills into documents itself, such as today's date and the logo.

Plug-ins add theirs with `system_variable`, from a module under the entry point group `GROUP`. The platform's
staff can switch each on or off for everyone, for a tenant or for a workspace.
"""

import datetime as dt
import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib.metadata import entry_points
from typing import Any, TypeVar

import sqlalchemy as sa

from tenant_app.core import formats
from tenant_app.core.db.database import db, store
from tenant_app.definition.messages import Message
from tenant_app.definition.registry import Registry
from tenant_app.documents.models import SystemVariableSwitch
from tenant_app.documents.variable_kinds import DocumentVariable, KindName
from tenant_app.organizations.accounts.models import User
from tenant_app.organizations.tenants import brand, tenancy
from tenant_app.organizations.tenants.models import Workspace

GROUP = "sidework.system_variables"


@dataclass(frozen=True)
class Occasion:
    """Where, when and by whom a PDF is made. For a submission's PDF, these are the submission's own."""

    workspace: Workspace
    at: dt.datetime
    """The time on the workspace's clock."""
    user: User | None
    arrival: str = ""
    """For a submission that was sent later, the line that says when it arrived."""


Value = TypeVar("Value", bound=Callable[[Occasion], Any])


@dataclass(frozen=True)
class SystemVariable:
    """A variable whose value is a function of the `Occasion`."""

    key: str
    kind: KindName
    label: Message
    value: Callable[[Occasion], Any]

    @property
    def use(self) -> DocumentVariable:
        """Return it as an ordinary variable, for labelling and formatting."""
        return DocumentVariable(key=self.key, kind=self.kind, label=str(self.label))


VARIABLES: Registry[str, SystemVariable] = Registry("system variables")


def system_variable(key: str, kind: KindName, label: Message) -> Callable[[Value], Value]:
    """Return a decorator that registers a function as a system variable.

    The function returns the value, or None. A date is ISO text, and an image the bytes of a PNG or JPEG.
    """

    def register(value: Value) -> Value:
        if key in (*VARIABLES, "page", "pages") or kind == "table":
            raise RuntimeError(f"There cannot be another system variable {key!r}, nor one that is a table")
        VARIABLES.add(key, SystemVariable(key, kind, label, value))
        return value

    return register


system_variable("today", "date", Message("Today’s date"))(lambda occasion: occasion.at.date().isoformat())
system_variable("time", "text", Message("The time"))(lambda occasion: formats.clock(occasion.at))
system_variable("organization", "text", Message("Organization’s name"))(
    lambda occasion: occasion.workspace.tenant.name
)
system_variable("location", "text", Message("Location’s name"))(lambda occasion: occasion.workspace.name)
system_variable("address", "text", Message("Location’s address"))(lambda occasion: occasion.workspace.address)
system_variable("user", "text", Message("Current user"))(
    lambda occasion: occasion.user and occasion.user.display_name
)
system_variable("logo", "image", Message("Logo"))(lambda occasion: brand.logo(occasion.workspace.tenant))


def load_plugins() -> None:
    """Import the plug-ins' modules, which register their variables as they load."""
    for entry in entry_points(group=GROUP):
        entry.load()


def active_in(workspace: Workspace) -> dict[str, SystemVariable]:
    """Return the system variables that are switched on in a workspace, by key.

    A master switch decides if there is one. Otherwise the narrowest does: the workspace's, the tenant's, then
    everyone's. With no switch, a variable is on.
    """
    narrowing = [None, workspace.tenant_id, workspace.id]
    concerned = sa.or_(
        SystemVariableSwitch.target_id.is_(None), SystemVariableSwitch.target_id.in_(narrowing[1:])
    )
    switches = db.session.scalars(sa.select(SystemVariableSwitch).where(concerned))
    weakest_first = sorted(switches, key=lambda switch: (switch.is_master, narrowing.index(switch.target_id)))
    states = {switch.key: switch.active for switch in weakest_first}
    return {key: variable for key, variable in VARIABLES.items() if states.get(key, True)}


def switches(target_id: uuid.UUID | None, *, is_master: bool = False) -> dict[str, SystemVariableSwitch]:
    """Return the switches that are set for exactly this tenant or workspace, or with None for all, by key."""
    query = sa.select(SystemVariableSwitch).filter_by(target_id=target_id, is_master=is_master)
    return {switch.key: switch for switch in db.session.scalars(query)}


def assign(
    target_id: uuid.UUID | None, states: Mapping[str, bool | None], *, is_master: bool = False
) -> None:
    """Set a target's switches. A state of None removes the switch. Call this within the system tenant."""
    tenancy.lock_tenant()
    present = switches(target_id, is_master=is_master)
    for key, active in states.items():
        if active is not None:
            switch = present.get(key) or SystemVariableSwitch(
                key=key, target_id=target_id, is_master=is_master
            )
            switch.active = active
            store(switch)
        elif key in present:
            db.session.delete(present[key])
