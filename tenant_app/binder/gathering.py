"""A form's entries, a few weeks' worth at a time."""

import datetime as dt
import functools
import itertools
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import selectinload

from tenant_app.actions import finding as action_finding
from tenant_app.actions import story
from tenant_app.actions.models import Action
from tenant_app.binder.orders import Order
from tenant_app.core import language
from tenant_app.core.database import db
from tenant_app.definition import follow_ups
from tenant_app.definition.text import Languages, pick
from tenant_app.forms import policy
from tenant_app.forms.models import Form
from tenant_app.inbox.listing import Listing
from tenant_app.inbox.selection import Selection
from tenant_app.routines.models import State, Task, state_in_sql
from tenant_app.submissions.models import Submission
from tenant_app.submissions.transcript import Line, Transcript
from tenant_app.tenants.access import Access

BATCH = 150
MOST_ACROSS = 7


class Entry(NamedTuple):
    """A submission, or a task that was missed."""

    day: dt.date
    at: dt.datetime
    task: Task | None
    seen: Transcript | None


class Trouble(NamedTuple):
    entry: Entry
    failure: story.Failure
    action: Action | None


@dataclass(frozen=True)
class Part:
    """What is printed at one go: entries of one month."""

    entries: list[Entry]
    actions: dict[tuple[uuid.UUID, str], Action]
    languages: Languages

    @functools.cached_property
    def labels(self) -> dict[str, str]:
        """Of the questions that anyone answered, as last worded. Follow-ups are printed with the failures."""
        shown = [entry.seen for entry in reversed(self.entries) if entry.seen]
        answered, labels = {key for seen in shown for key in seen.answers}, dict[str, str]()
        for definition in {
            seen.submission.version_id: seen.submission.questionnaire.definition for seen in shown
        }.values():
            for key, question in definition.questions.items():
                if key in answered and follow_ups.source_of(key) == key:
                    labels.setdefault(key, pick(question.label, (*self.languages, definition.own_language)))
        return labels

    def cell(self, entry: Entry, key: str) -> Line | None:
        if not entry.seen or key not in entry.seen.answers:
            return None
        return entry.seen.line(entry.seen.submission.questionnaire.definition.questions[key], self.languages)

    def longer_than(self, length: int) -> Iterator[tuple[Entry, Line]]:
        cells = ((entry, self.cell(entry, key)) for entry in self.entries for key in self.labels)
        return ((entry, line) for entry, line in cells if line and len(line.text) > length)

    @property
    def has_days_down(self) -> bool:
        """A short log has a row for each entry. A long checklist has a column for each."""
        return len(self.labels) <= MOST_ACROSS

    @property
    def troubles(self) -> Iterator[Trouble]:
        """With the answers that failed and were corrected, if they had an action."""
        for entry in self.entries:
            for key in entry.seen.submission.questionnaire.definition.questions if entry.seen else ():
                assert entry.seen
                action = self.actions.get((entry.seen.submission.id, key))
                if key in entry.seen.failed or (action and key not in entry.seen.withheld):
                    yield Trouble(entry, story.failure(entry.seen, key, self.languages), action)


class Log:
    def __init__(self, access: Access, form: Form, order: Order) -> None:
        self.access, self.form = access, form
        self.withheld = policy.rights(form.field_policy, access.roles).unreadable | {*form.personal_keys}
        chosen = Selection().but(
            since=order.since, until=order.until, location=access.workspace.id, shelf="all"
        )
        self._sent = Listing(access, form, chosen, (), only_finished=True).where
        self._missed = sa.and_(
            Task.workspace_id == access.workspace.id,
            Task.form_id == form.id,
            Task.business_day.between(order.since, order.until),
            Task.submission_id.is_(None),
            state_in_sql() == State.MISSED.value,
        )
        self.size = sum(
            db.session.scalars(sa.select(sa.func.count()).select_from(model).where(where)).one()
            for model, where in ((Submission, self._sent), (Task, self._missed))
        )

    def parts(self) -> Iterator[Part]:
        sent = sa.select(Submission.business_day, Submission.submitted_at, Submission.id).where(self._sent)
        missed = sa.select(Task.business_day, Task.due_at, Task.id).where(self._missed)
        both = sa.union_all(sent, missed).subquery()
        rows = db.session.execute(sa.select(both).order_by(*both.c).execution_options(yield_per=BATCH))
        for _, of_month in itertools.groupby(rows, lambda row: row[0].replace(day=1)):
            while ids := [row[2] for row in itertools.islice(of_month, BATCH)]:
                yield self._part(ids)

    def _part(self, ids: list[uuid.UUID]) -> Part:
        related = map(selectinload, (Submission.author, Submission.marks))
        sent = db.session.scalars(sa.select(Submission).where(Submission.id.in_(ids)).options(*related)).all()
        tasks = db.session.scalars(
            sa.select(Task).where(sa.or_(Task.id.in_(ids), Task.submission_id.in_(ids)))
        ).all()
        done = {task.submission_id: task for task in tasks}
        entries = [
            Entry(task.business_day, task.due_at, task, None) for task in tasks if not task.submission_id
        ]
        for one in sent:
            assert one.business_day
            entries.append(
                Entry(one.business_day, one.done_at, done.get(one.id), Transcript(one, self.withheld))
            )
        actions = {(one.submission_id, one.key): one for one in action_finding.of(self.access, ids)}
        return Part(sorted(entries, key=lambda entry: (entry.day, entry.at)), actions, language.wanted())
