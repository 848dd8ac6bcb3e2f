"""Keeps the conditions of alerts meaning what they meant when a form changes."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from tenant_app.core.database import db
from tenant_app.definition import scales
from tenant_app.forms import publishing, versions
from tenant_app.forms.models import Form
from tenant_app.forms.policy import Policy
from tenant_app.notices.models import Alert


def keep_scale_in_alerts(form: Form, _: Policy) -> None:
    """An alert for readings above 41 must not wait for one above 41 °C."""
    if former := versions.former_scales(form):
        for alert in db.session.scalars(sa.select(Alert).filter_by(form_id=form.id)):
            alert.condition = alert.condition and _with_scales(alert.condition, former)


def _with_scales(condition: dict[str, Any], former: Mapping[str, str]) -> dict[str, Any]:
    if "field" not in condition:
        return {match: [_with_scales(one, former) for one in members] for match, members in condition.items()}
    if condition["field"] in former and "value" in condition:
        return condition | {"value": scales.with_scale(condition["value"], former[condition["field"]])}
    return condition


publishing.ON_POLICY_CHANGE.append(keep_scale_in_alerts)
