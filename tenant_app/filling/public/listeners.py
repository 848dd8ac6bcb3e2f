"""Delete, each night, the records of visits to public forms that are more than a day old."""

import datetime as dt

import sqlalchemy as sa

from tenant_app.core.db.database import db, now
from tenant_app.core.events import Subscriptions
from tenant_app.filling.public.models import Visit
from tenant_app.organizations.tenants.listeners import TENANT_NIGHT

subscriptions = Subscriptions()


@subscriptions.on(TENANT_NIGHT, name="forget_visits")
def forget_visits() -> None:
    db.session.execute(sa.delete(Visit).where(Visit.created_at < now() - dt.timedelta(days=1)))
