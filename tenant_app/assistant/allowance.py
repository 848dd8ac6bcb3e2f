"""Whether a tenant may use the language model, and how often."""

import datetime as dt
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from tenant_app.assistant.models import ModelUse
from tenant_app.assistant.troubles import Trouble
from tenant_app.core.database import db, now
from tenant_app.core.settings import LanguageModel, settings
from tenant_app.tenants.models import Tenant


def obstacle(tenant: Tenant) -> str | None:
    """The name of a trouble. Consent is to one server, so it lapses if the operator moves to another."""
    model = settings().assistant
    return "unset" if not model else "not_allowed" if tenant.model_host != model.host else None


def model_for(tenant: Tenant) -> LanguageModel:
    if not (model := settings().assistant) or obstacle(tenant):
        raise Trouble(obstacle(tenant) or "unset")
    return model


def _today(tenant: Tenant) -> dt.date:
    return now().astimezone(ZoneInfo(tenant.time_zone)).date()


def used(tenant: Tenant) -> int:
    return db.session.scalar(sa.select(ModelUse.count).filter_by(day=_today(tenant))) or 0


def spend(tenant: Tenant) -> None:
    """One statement counts and checks, so that requests which come together cannot overdraw it."""
    most, today = model_for(tenant).daily_allowance, _today(tenant)
    count = sa.case((ModelUse.day == today, ModelUse.count + 1), else_=1)
    statement = insert(ModelUse).values(day=today, count=1)
    statement = statement.on_conflict_do_update(
        index_elements=["tenant_id"], set_={"day": today, "count": count}, where=count <= most
    )
    if not most or not db.session.scalar(statement.returning(ModelUse.count)):
        raise Trouble("allowance")
