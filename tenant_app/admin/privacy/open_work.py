"""List the open actions, routines and alerts of a person who is to be erased, and hand them on.

They are grouped by location and kind, and the admin chooses one successor for each group.
"""

import uuid
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import sqlalchemy as sa

from tenant_app.core import language
from tenant_app.core.data_inventory import DataSubject
from tenant_app.core.db.database import db, now, store
from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded, pick
from tenant_app.forms import catalog
from tenant_app.forms.models import Form
from tenant_app.notifications.notices.models import Alert, Kind
from tenant_app.operations.actions import action_workflow
from tenant_app.operations.actions.models import Action, Deed, Status, Step
from tenant_app.operations.routines import schedule_text, task_planner
from tenant_app.operations.routines.models import Routine, Task
from tenant_app.organizations.tenants.access import Access, everyone_in
from tenant_app.organizations.tenants.models import Workspace
from tenant_app.submissions import submission_rights
from tenant_app.submissions.erasure.person_removal import ErasurePlan
from tenant_app.submissions.models import Submission

NOBODY = "nobody"
"""The choice that hands a group to no one."""


class OpenItem(ABC):
    """One piece of a person's work that outlasts them."""

    kind: ClassVar[str]
    heading: ClassVar[Message]
    """What a group of these is called. It takes the location's name."""
    if_nobody: ClassVar[Message]
    """What becomes of it if nobody takes it on."""

    workspace_id: uuid.UUID
    title: str
    detail: str

    @abstractmethod
    def suits(self, member: Access) -> bool:
        """Return whether this member of its location could take it on."""

    @abstractmethod
    def hand_to(self, successor: Access | None) -> None:
        """Give it to the successor, or with None to no one."""


def _title(form: Form) -> str:
    return pick(form.title, language.preferred())


class OpenAction(OpenItem):
    """A corrective action that is still to do."""

    kind = "actions"
    heading = Message("Open corrective actions at %(place)s")
    if_nobody = Message("Nobody: leave them unassigned")

    def __init__(self, admin: Access, action: Action) -> None:
        self.admin, self.action, self.workspace_id = admin, action, action.workspace_id
        submission = action.submission
        question = submission.questionnaire.definition.questions.get(action.key)
        is_withheld = action.key in submission_rights.withheld_keys(admin, submission)
        self.title = _title(submission.form)
        self.detail = pick(question.label, language.preferred()) if question and not is_withheld else ""

    def suits(self, member: Access) -> bool:
        return action_workflow.may_be_assigned(member, self.action.submission, self.action.key)

    def hand_to(self, successor: Access | None) -> None:
        # `action_workflow.assign` is for the form's reviewers, and the admin need not be one of them.
        action, user_id = self.action, successor.user.id if successor else None
        action.assignee_id = user_id
        by_id = self.admin.user.id
        store(Step(action_id=action.id, deed=Deed.ASSIGNED, by_id=by_id, to_id=user_id, due_at=action.due_at))
        if successor and user_id != by_id:
            action_workflow.notify(Kind.ACTION, action, [successor], user_id)


class OwnRoutine(OpenItem):
    """A routine that is for this one person."""

    kind = "routines"
    heading = Message("Routines at %(place)s")
    if_nobody = Message("Nobody: anyone may do them")

    def __init__(self, routine: Routine) -> None:
        self.routine, self.workspace_id = routine, routine.workspace_id
        self.title, self.detail = _title(routine.form), schedule_text.sentence(routine)

    def suits(self, member: Access) -> bool:
        return catalog.may_fill(member, self.routine.form)

    def hand_to(self, successor: Access | None) -> None:
        task_planner.plan(self.routine)  # What they have missed must not count against their successor.
        self.routine.user_id = successor.user.id if successor else None
        task_planner.plan(self.routine)


class MailedAlert(OpenItem):
    """An alert that is sent to the person's e-mail address. Erasing them takes that address off it."""

    kind = "alerts"
    heading = Message("Alerts at %(place)s")
    if_nobody = Message("Nobody: only remove their address")

    def __init__(self, alert: Alert) -> None:
        self.alert, self.workspace_id = alert, alert.workspace_id
        self.form = db.session.get_one(Form, alert.form_id)
        self.title, self.detail = alert.name, _title(self.form)

    def suits(self, member: Access) -> bool:
        # Mail to an address is sent with the alert's rights, so the successor must have as many.
        may_read = catalog.may_read(member, self.form) and not self.alert.reads_more_than(member, self.form)
        return may_read and bool(member.user.email)

    def hand_to(self, successor: Access | None) -> None:
        if successor and successor.user.email and successor.user.email not in self.alert.addresses:
            self.alert.addresses = [*self.alert.addresses, successor.user.email]


@dataclass(frozen=True)
class WorkGroup:
    """A person's work of one kind at one location, and the members who could take on all of it."""

    workspace: Workspace
    items: Sequence[OpenItem]
    candidates: Mapping[str, Access]
    """By their user's id as text, in the order of their names."""

    @property
    def name(self) -> str:
        """The name of the input that chooses its successor."""
        return f"successor.{self.items[0].kind}.{self.workspace.id}"

    @property
    def heading(self) -> Message:
        return Message(self.items[0].heading.template, place=self.workspace.name)


def groups(admin: Access, someone: DataSubject, plan: ErasurePlan) -> list[WorkGroup]:
    """Return the person's open work, by location. What goes with their submissions is left out."""
    by_place: dict[uuid.UUID, dict[str, list[OpenItem]]] = defaultdict(lambda: defaultdict(list))
    for item in _items(admin, someone, plan):
        by_place[item.workspace_id][item.kind].append(item)
    result = []
    for workspace_id, by_kind in by_place.items():
        others = [member for member in everyone_in(workspace_id) if member.user.id != someone.user_id]
        for items in by_kind.values():
            able = {
                str(member.user.id): member for member in others if all(item.suits(member) for item in items)
            }
            result.append(WorkGroup(db.session.get_one(Workspace, workspace_id), items, able))
    return sorted(result, key=lambda group: folded(group.workspace.name))


def _items(admin: Access, someone: DataSubject, plan: ErasurePlan) -> Iterator[OpenItem]:
    kept_forms = sa.select(Form.id).filter_by(deleted_at=None)
    actions = sa.select(Action).join(Action.submission).order_by(Action.due_at)
    actions = actions.where(someone.is_user(Action.assignee_id), Action.status == Status.OPEN)
    for action in db.session.scalars(
        actions.where(Submission.deleted_at.is_(None), Submission.form_id.in_(kept_forms))
    ).all():
        is_erased = (
            action.submission_id in plan.anonymized and action.key in action.submission.form.personal_keys
        )
        if action.submission_id not in plan.deleted and not is_erased:
            yield OpenAction(admin, action)
    routines = sa.select(Routine).filter_by(deleted_at=None).order_by(Routine.id)
    yield from map(
        OwnRoutine,
        db.session.scalars(routines.where(someone.is_user(Routine.user_id), Routine.form_id.in_(kept_forms))),
    )
    alerts = sa.select(Alert).filter_by(deleted_at=None).where(Alert.form_id.in_(kept_forms))
    for alert in db.session.scalars(alerts.order_by(Alert.created_at)).all():
        if not someone.known_as.isdisjoint(map(folded, alert.addresses)):
            yield MailedAlert(alert)


def successors(work: Sequence[WorkGroup], chosen: Mapping[str, str]) -> list[Access | None]:
    """Return who takes on each group. `chosen` has a user's id or `NOBODY` by the group's name.

    A group with no choice goes to nobody. Raise `Invalid`, naming each group whose choice cannot take it on.
    """
    errors = {
        group.name: [Message("That person cannot take this on. Choose someone else.")]
        for group in work
        if (chosen.get(group.name) or NOBODY) not in (NOBODY, *group.candidates)
    }
    if errors:
        raise Invalid(errors=errors)
    return [group.candidates.get(chosen.get(group.name, NOBODY)) for group in work]


def hand_on(work: Sequence[WorkGroup], chosen: Mapping[str, str]) -> None:
    """Hand each group to whoever was chosen for it."""
    for group, successor in zip(work, successors(work, chosen), strict=True):
        for item in group.items:
            item.hand_to(successor)


def drop_own_tasks(someone: DataSubject) -> None:
    """Delete the person's open tasks of routines that each person does, which nobody can do for them."""
    db.session.execute(
        sa.delete(Task).where(
            someone.is_user(Task.user_id),
            Task.done_at.is_(None),
            Task.expires_at > now(),
            Task.routine_id.in_(sa.select(Routine.id).where(Routine.per_person)),
        )
    )
