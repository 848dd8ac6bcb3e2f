"""Check after migrating that the configured default plan exists."""

from tenant_app.core.db import scope
from tenant_app.core.embedded.errors import CannotStart
from tenant_app.core.settings import settings
from tenant_app.organizations.plans import plans


def check_default() -> None:
    """Raise `CannotStart` if `SIDEWORK_DEFAULT_PLAN` names no plan."""
    with scope.within(tenant_id=scope.SYSTEM_TENANT):
        keys = [plan.key for plan in plans.listing()]
    if settings().default_plan not in keys:
        raise CannotStart(f"SIDEWORK_DEFAULT_PLAN must be one of: {', '.join(keys)}.")
