"""Say which business day it is at each workspace. Across time zones, "today" is not one date."""

import datetime as dt
import uuid
from collections.abc import Iterable
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import InstrumentedAttribute

from tenant_app.core.db.database import now
from tenant_app.organizations.tenants import tenancy
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.models import Workspace


def today_at(workspaces: Iterable[Workspace]) -> dict[uuid.UUID, dt.date]:
    """Return each workspace's current business day, by its id."""
    at = now()
    return {workspace.id: workspace.business_day(at) for workspace in workspaces}


def is_today(
    access: Access, place: InstrumentedAttribute[uuid.UUID], day: InstrumentedAttribute[Any]
) -> sa.ColumnElement[bool]:
    """Match the rows whose `day` is the current business day at their own `place`."""
    todays = today_at(tenancy.workspaces() if access.sees_everywhere else [access.workspace])
    return sa.or_(
        *(
            sa.and_(day == date, place.in_([place_id for place_id in todays if todays[place_id] == date]))
            for date in set(todays.values())
        )
    )
