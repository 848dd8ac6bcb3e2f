"""Lists the demo's users, whom the sign-in page offers with one click."""

from typing import NamedTuple

from tenant_app.core.access import Role
from tenant_app.tenants.staff import PlatformRole


class Account(NamedTuple):
    email: str
    name: str
    role: Role | PlatformRole
    organization: str


OWNER = Account("owner@demo.example", "Olivia Park", Role.OWNER, "Juniper Kitchen")
MANAGER = Account("manager@demo.example", "Marcus Bell", Role.MANAGER, OWNER.organization)
CREW = Account("crew@demo.example", "Carmen Muñoz", Role.CREW, OWNER.organization)
VIEWER = Account("viewer@demo.example", "Vik Anand", Role.VIEWER, OWNER.organization)
SHIFT_LEAD = Account("lead@demo.example", "Dario Okafor", Role.CREW, OWNER.organization)
OTHER_OWNER = Account("owner@other.example", "Theo Laurent", Role.OWNER, "Harbor Noodles")
OPERATOR = Account("ops@demo.example", "Sam Ito", PlatformRole.SUPERADMIN, "Sidework")

ACCOUNTS = (OWNER, MANAGER, CREW, SHIFT_LEAD, VIEWER, OTHER_OWNER, OPERATOR)
