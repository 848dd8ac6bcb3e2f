"""Lists the demo's users, whom the sign-in page offers with one click."""

from typing import NamedTuple

from tenant_app.core.authorization import Role
from tenant_app.organizations.tenants.platform_roles import PlatformRole


class DemoAccount(NamedTuple):
    email: str
    name: str
    role: Role | PlatformRole
    organization: str


OWNER = DemoAccount("owner@demo.example", "Olivia Park", Role.OWNER, "Juniper Kitchen")
MANAGER = DemoAccount("manager@demo.example", "Marcus Bell", Role.MANAGER, OWNER.organization)
CREW = DemoAccount("crew@demo.example", "Carmen Muñoz", Role.CREW, OWNER.organization)
VIEWER = DemoAccount("viewer@demo.example", "Vik Anand", Role.VIEWER, OWNER.organization)
SHIFT_LEAD = DemoAccount("lead@demo.example", "Dario Okafor", Role.CREW, OWNER.organization)
OTHER_OWNER = DemoAccount("owner@other.example", "Theo Laurent", Role.OWNER, "Harbor Noodles")
OPERATOR = DemoAccount("ops@demo.example", "Sam Ito", PlatformRole.SUPERADMIN, "Sidework")

ACCOUNTS = (OWNER, MANAGER, CREW, SHIFT_LEAD, VIEWER, OTHER_OWNER, OPERATOR)
