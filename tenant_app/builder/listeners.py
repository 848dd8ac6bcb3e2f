"""Keep the temperatures in alerts' conditions meaning the same when a form switches between °F and °C."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.definition.quantities import temperature_scales
from tenant_app.forms import versions
from tenant_app.forms.models import Form
from tenant_app.forms.policy import Policy
from tenant_app.notifications.notices.models import Alert


def keep_scale_in_alerts(form: Form, _: Policy) -> None:
    """Mark each temperature in the form's alerts with the scale that its question had before.

    Otherwise an alert for readings above 41 °F would wait for one above 41 °C.
    """
    if former := versions.former_scales(form):
        for alert in db.session.scalars(sa.select(Alert).filter_by(form_id=form.id)):
            alert.condition = alert.condition and _with_scales(alert.condition, former)


def _with_scales(condition: dict[str, Any], former: Mapping[str, str]) -> dict[str, Any]:
    if "field" not in condition:
        return {
            match: [_with_scales(member, former) for member in members]
            for match, members in condition.items()
        }
    if condition["field"] in former and "value" in condition:
        return condition | {
            "value": temperature_scales.with_scale(condition["value"], former[condition["field"]])
        }
    return condition
