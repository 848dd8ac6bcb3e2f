"""Finds what has happened to a corrective action since someone read it."""

import datetime as dt

from tenant_app.core import language
from tenant_app.definition.messages import Message
from tenant_app.definition.text import pick
from tenant_app.operations.actions import action_text
from tenant_app.operations.actions.models import Action, Deed
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions.reading import failure_reports
from tenant_app.submissions.review.stale_decisions import Happening, StaleDecision

_CHANGES_OF_STATUS = (Deed.DONE, Deed.VERIFIED, Deed.REOPENED)
_OVERTAKEN_BY = {
    # Whoever fixed it has fixed it, whatever became of the due time meanwhile.
    Deed.DONE: _CHANGES_OF_STATUS,
    Deed.VERIFIED: _CHANGES_OF_STATUS,
    Deed.REOPENED: _CHANGES_OF_STATUS,
    Deed.ASSIGNED: (*_CHANGES_OF_STATUS, Deed.ASSIGNED),
}
"""For each step, the steps that its taker must have seen. A comment can always be added."""


def since(
    access: Access,
    action: Action,
    seen_until: dt.datetime,
    deeds: tuple[Deed, ...] = _OVERTAKEN_BY[Deed.ASSIGNED],
) -> list[Happening]:
    """Return the steps of these kinds, and the failures, that arrived after `seen_until`, oldest first."""
    local = action.submission.workspace.local
    news = [
        Happening(action_text.sentence(action, step), local(step.happened_at), step.text)
        for step in action.steps
        if step.created_at > seen_until and step.deed in deeds
    ]
    # A new failure reopens the action, and adds no step.
    for failure in action.failures:
        if failure.created_at > seen_until:
            report = failure_reports.for_reader(access, failure)
            sentence = Message("Failed again: %(answer)s", answer=report.text)
            news.append(Happening(sentence, local(failure.at), report.note))
    return sorted(news, key=lambda happening: happening.at)


def latest_arrival(action: Action) -> dt.datetime:
    """Return when the newest of the action's steps and failures reached the server."""
    return max(row.created_at for row in (action, *action.steps, *action.failures))


def overtakes(access: Access, action: Action, deed: Deed, seen_until: dt.datetime | None) -> list[Happening]:
    """Return what has happened since `seen_until` that someone must see before they take this step."""
    if seen_until is None or deed not in _OVERTAKEN_BY:
        return []
    return since(access, action, seen_until, _OVERTAKEN_BY[deed])


def refuse_if_stale(access: Access, action: Action, deed: Deed, seen_until: dt.datetime | None) -> None:
    if news := overtakes(access, action, deed, seen_until):
        raise StaleDecision(pick(action.submission.form.title, language.preferred()), news)
