"""Works out from a question's settings whether a failing answer opens an action or sends notices."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from tenant_app.definition.fields.failable import FailableQuestion
from tenant_app.submissions.models import Failure

_DEFAULT_FIX_HOURS: int = FailableQuestion.model_fields["fix_hours"].default


class Consequences(NamedTuple):
    """What one failure causes."""

    opens_action: bool
    time_to_fix: dt.timedelta
    notifies: bool
    roles_to_notify: Sequence[str]
    """If this is empty, the location's managers are notified."""


def for_failure(failure: Failure) -> Consequences:
    """Return what a failure causes.

    A table cell gets the consequences of both its column and its table. Where both set roles or hours, the
    column's win.
    """
    settings = [
        question for question in (failure.asked, failure.question) if isinstance(question, FailableQuestion)
    ]
    chosen = {consequence for question in settings for consequence in question.on_fail}
    hours = (question.fix_hours for question in settings if question.fix_hours != _DEFAULT_FIX_HOURS)
    return Consequences(
        opens_action="action" in chosen,
        time_to_fix=dt.timedelta(hours=next(hours, _DEFAULT_FIX_HOURS)),
        notifies="notify" in chosen,
        roles_to_notify=next((question.notify for question in settings if question.notify), ()),
    )
