"""Makes up two weeks of a demo location's past: tasks, submissions, failures and corrective actions.

The rows are written directly, since no operation can act in the past.
"""

import datetime as dt
import itertools
import random
import uuid
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from tenant_app.cli.demo.sample_answers import AnswerGenerator
from tenant_app.core.db.database import db, now, store
from tenant_app.definition import follow_ups, scoring
from tenant_app.forms import versions
from tenant_app.forms.models import Form
from tenant_app.operations.actions import consequences
from tenant_app.operations.actions.models import Action, Deed, Step
from tenant_app.operations.actions.models import Status as ActionStatus
from tenant_app.operations.dashboards import hints
from tenant_app.operations.routines import task_planner
from tenant_app.operations.routines.models import Routine, State, Task
from tenant_app.organizations.accounts.models import User
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions import table_rows
from tenant_app.submissions.answer_paths import question_at
from tenant_app.submissions.models import AnswerMark, Failure, Review, Status, Submission
from tenant_app.submissions.reading import answer_index
from tenant_app.submissions.writing import shared_checklists

LENGTH = dt.timedelta(days=14)
MINUTE, HOUR = dt.timedelta(minutes=1), dt.timedelta(hours=1)


@dataclass
class SampleHistory:
    """Collects one location's made-up submissions. Call `follow` and `send`, and then `write` once."""

    manager: Access
    crew: Sequence[User]
    slips: float
    """The chance that a task is late. The chance that it is missed is half of this."""
    dice: random.Random
    sent: list[Submission] = field(default_factory=list)

    def follow(self, routine: Routine) -> list[Submission]:
        """Make up the routine's past tasks as done, late or missed, and return their submissions.

        A task that can still be done is left open.
        """
        tasks, first = list(task_planner.tasks_between(routine, now() - LENGTH, now())), len(self.sent)
        for task in tasks:
            luck = self.dice.random()
            at = task.due_at + MINUTE * self.dice.randint(5, 40) * (1 if luck < self.slips else -1)
            if task.expires_at > now():
                task_planner.TASK_DUE.emit(task_id=task.id)
            elif luck > 1 - self.slips / 2:
                task.told = State.MISSED
            else:
                self._do(task, routine.form, at)
        store(*tasks)
        return self.sent[first:]

    def _do(self, task: Task, form: Form, at: dt.datetime) -> None:
        """Complete a task with a made-up submission."""
        author = self.manager.user if task.role else self.dice.choice(self.crew)
        submission = self.send(form, author, at)
        submission.task_id, submission.business_day = task.id, task.business_day
        submission.shared = shared_checklists.is_possible(form, submission.questionnaire.definition)
        task.submission_id, task.done_at, task.done_by_id = submission.id, at, author.id

    def send(self, form: Form, author: User | None, at: dt.datetime, **given: Any) -> Submission:
        """Make up a submission at this time, with any answers that are given. `write` stores it later."""
        version, workspace = versions.version_to_fill(form), self.manager.workspace
        questionnaire = versions.questionnaire(version.id)
        failing = 0.12 if questionnaire.definition.scored else self.slips / 12
        answers = AnswerGenerator(self.dice, workspace.local(at), failing).answers(questionnaire, **given)
        submission = Submission(
            id=uuid.uuid4(),
            workspace_id=workspace.id,
            form_id=form.id,
            version_id=version.id,
            author=author,
            idempotency_key=uuid.uuid4().hex,
            status=Status.SUBMITTED,
            answers=answers,
            business_day=workspace.business_day(at),
            seconds_taken=len(answers) * self.dice.randint(12, 30),
            review=Review.PENDING if questionnaire.definition.review else None,
            sample=True,
            **dict.fromkeys(("created_at", "updated_at", "submitted_at"), at),
        )
        form.first_submitted_at = min(at, form.first_submitted_at or at)
        self.sent.append(submission)
        return submission

    def write(self) -> None:
        """Store what was sent, with all that follows from its answers."""
        for submission in self.sent:
            submission.answers = submission.questionnaire.logic.run(submission.answers).answers
            submission.failed_keys = sorted(submission.questionnaire.logic.failed(submission.answers))
            submission.score = scoring.percent(submission.questionnaire, submission.answers)
        store(*self.sent)
        for form, submissions in itertools.groupby(self.sent, lambda submission: submission.form):
            answer_index.add(form, list(submissions))
        for submission in self.sent:
            marks = self._credit(submission)
            store(*(failed := list(_failures_in(submission, marks))))
            for failure in failed:
                self._act_on(failure)
        recent = (
            submission
            for submission in self.sent
            if submission.done_at > now() - LENGTH / 3 and hints.is_a_log(submission)
        )
        store(*[hint for log in recent for hint in hints.detect(log)])

    def _credit(self, submission: Submission) -> dict[str, AnswerMark]:
        """Record who answered each item of a shared checklist, and return those marks by key.

        On a long checklist, a colleague did the first half. Only the last few days' checklists get marks, and
        the older ones stop being shared.
        """
        if not submission.shared or submission.done_at < now() - LENGTH / 4:
            submission.shared = False
            return {}
        keys = [key for key in submission.questionnaire.definition.questions if key in submission.answers]
        colleague, pace = self.dice.choice(self.crew), (submission.seconds_taken or 0) / len(keys)
        marks = {}
        for place, key in enumerate(keys):
            is_by_colleague = len(keys) > 10 and keys.index(follow_ups.source_of(key)) < len(keys) / 2
            at = submission.done_at - dt.timedelta(seconds=pace * (len(keys) - place))
            by_id = colleague.id if is_by_colleague else submission.author_id
            marks[key] = AnswerMark(
                submission_id=submission.id, key=key, by_id=by_id, answer=submission.answers[key], at=at
            )
        db.session.add_all(marks.values())
        return marks

    def _act_on(self, failure: Failure) -> None:
        """Open the failure's corrective action, if it has one.

        An older one is already done, or verified too.
        """
        following, at = consequences.for_failure(failure), failure.at
        if not following.opens_action:
            return
        age, author_id = now() - at, failure.by_id
        status = ActionStatus.OPEN if age < 24 * HOUR else ActionStatus.DONE
        action = Action(
            workspace_id=failure.workspace_id,
            submission_id=failure.submission_id,
            **failure.path._asdict(),
            status=ActionStatus.VERIFIED if age > 60 * HOUR else status,
            assignee_id=self.crew[0].id if age < 24 * HOUR else author_id,
            due_at=at + following.time_to_fix,
            created_at=at,
        )
        store(action)
        if action.status is not ActionStatus.OPEN:
            done = {"deed": Deed.DONE, "by_id": author_id, "text": "Checked again, and it is fine now."}
            db.session.add(Step(action_id=action.id, created_at=at + HOUR, **done))
        if action.status is ActionStatus.VERIFIED:
            verified = {"deed": Deed.VERIFIED, "by_id": self.manager.user.id}
            db.session.add(Step(action_id=action.id, created_at=at + 3 * HOUR, **verified))


def _failures_in(submission: Submission, marks: Mapping[str, AnswerMark]) -> Iterator[Failure]:
    """Make the rows that `failure_log.record` would, without the notices that it would send today."""
    answers = submission.answers
    for path, value in table_rows.by_path(submission, answers).items():
        if not (asked := question_at(submission.questionnaire, path)).fails(value):
            continue
        mark = marks.get(path.key)
        at = mark.at if mark else submission.done_at
        row = table_rows.ids_of(submission, path.key).index(path.row_id) + 1 if path.row_id else None
        cells = answers[path.key][row - 1] if row else {}
        yield Failure(
            submission_id=submission.id,
            workspace_id=submission.workspace_id,
            version_id=submission.version_id,
            **path._asdict(),
            row=row,
            row_cells={column: cell for column, cell in cells.items() if column != path.column_key},
            value=value,
            limits=asked.passing_limits(),
            by_id=mark.by_id if mark else submission.author_id,
            at=at,
            business_day=submission.business_day,
            note=answers.get(follow_ups.key_of(path.key, "note"), ""),
            photos=answers.get(follow_ups.key_of(path.key, "photo"), []),
            created_at=at,
        )
