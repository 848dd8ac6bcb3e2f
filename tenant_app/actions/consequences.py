"""Works out what a failure sets off, from the settings of its question and, for a cell, of its column."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from tenant_app.definition.fields.fallible import Fallible
from tenant_app.submissions.models import Failure

_USUAL_HOURS: int = Fallible.model_fields["fix_hours"].default


class Consequences(NamedTuple):
    opens_action: bool
    time_to_fix: dt.timedelta
    notifies: bool
    roles_to_notify: Sequence[str]
    """With none, the location's managers are notified."""


def of(failure: Failure) -> Consequences:
    """A cell has its table's consequences and its own column's. The column's roles and hours come first."""
    settings = [question for question in (failure.asked, failure.question) if isinstance(question, Fallible)]
    chosen = {consequence for question in settings for consequence in question.on_fail}
    hours = (question.fix_hours for question in settings if question.fix_hours != _USUAL_HOURS)
    return Consequences(
        opens_action="action" in chosen,
        time_to_fix=dt.timedelta(hours=next(hours, _USUAL_HOURS)),
        notifies="notify" in chosen,
        roles_to_notify=next((question.notify for question in settings if question.notify), ()),
    )
