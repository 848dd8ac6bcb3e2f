"""Decide whether a tenant may use the language model, and count its use against the daily allowance."""

import datetime as dt
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from tenant_app.assistant.llm_errors import LLMError
from tenant_app.assistant.models import LLMUsage
from tenant_app.core.db.database import db, now
from tenant_app.core.settings import LanguageModel, settings
from tenant_app.organizations.tenants.models import Tenant


def why_unavailable(tenant: Tenant) -> str | None:
    """Return why the tenant cannot use the model, as a key of `LLM_ERROR_MESSAGES`, or None if it can.

    A tenant consents to one server, so its consent lapses if the operator moves to another.
    """
    model = settings().assistant
    if not model:
        return "unset"
    return "not_allowed" if tenant.model_host != model.host else None


def model_for(tenant: Tenant) -> LanguageModel:
    """Return the model's settings, or raise `LLMError` if the tenant may not use it."""
    if not (model := settings().assistant) or why_unavailable(tenant):
        raise LLMError(why_unavailable(tenant) or "unset")
    return model


def _today(tenant: Tenant) -> dt.date:
    return now().astimezone(ZoneInfo(tenant.time_zone)).date()


def used_today(tenant: Tenant) -> int:
    """Return how many requests the tenant has made today, in its own time zone."""
    return db.session.scalar(sa.select(LLMUsage.count).filter_by(day=_today(tenant))) or 0


def spend(tenant: Tenant) -> None:
    """Count one request, or raise `LLMError` if the tenant may not use the model or has no allowance left.

    One statement both counts and checks, so that simultaneous requests cannot overdraw it.
    """
    most, today = model_for(tenant).daily_allowance, _today(tenant)
    count = sa.case((LLMUsage.day == today, LLMUsage.count + 1), else_=1)
    statement = insert(LLMUsage).values(day=today, count=1)
    statement = statement.on_conflict_do_update(
        index_elements=["tenant_id"], set_={"day": today, "count": count}, where=count <= most
    )
    # A tenant's first request inserts a row, which the `where` does not guard, so zero is checked here.
    if not most or not db.session.scalar(statement.returning(LLMUsage.count)):
        raise LLMError("allowance")
