"""Rules that tell roles or addresses about a submission."""

import uuid
from collections.abc import Iterator, Sequence
from typing import Any

import pydantic
import sqlalchemy as sa

from tenant_app.core.database import db, store
from tenant_app.core.refusals import Invalid, found
from tenant_app.definition import audiences, conditions, limits, logic, schema
from tenant_app.definition.conditions import Condition, Rule
from tenant_app.definition.faults import Unreadable, explain
from tenant_app.definition.fields import Field
from tenant_app.definition.fields.words import email_address
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import tidy
from tenant_app.forms import policy, versions
from tenant_app.forms.models import Form
from tenant_app.notices import posting
from tenant_app.notices.models import Alert, Kind, Notice
from tenant_app.submissions import progress, rights
from tenant_app.submissions.models import Submission
from tenant_app.tenants.access import Access, everyone_in
from tenant_app.tenants.permissions import MANAGE_WORKSPACE
from tenant_app.trash import trash

MOST = 20
LONGEST_NAME = 80

_CONDITION: pydantic.TypeAdapter[Condition | None] = pydantic.TypeAdapter(Condition | None)


def _all_of(form_id: uuid.UUID) -> Sequence[Alert]:
    return db.session.scalars(
        sa.select(Alert).filter_by(form_id=form_id, deleted_at=None).order_by(Alert.created_at)
    ).all()


def condition_of(alert: Alert) -> Condition | None:
    return _CONDITION.validate_python(alert.condition)


def _keys(alert: Alert) -> set[str]:
    return {rule.field for rule in conditions.rules(condition_of(alert))}


def of(access: Access, form: Form) -> list[Alert]:
    """Without those about a field that the user may not read."""
    unreadable = policy.rights(form.field_policy, access.roles).unreadable
    return [alert for alert in _all_of(form.id) if unreadable.isdisjoint(_keys(alert))]


def by_id(access: Access, form: Form, alert_id: uuid.UUID) -> Alert:
    return found(next((alert for alert in of(access, form) if alert.id == alert_id), None))


def askable(access: Access, form: Form) -> Definition:
    """The published form, or else its draft, with only the questions that the user may read."""
    version = versions.last_published(form) or versions.newest(form)
    definition = schema.stored(version.definition)
    unreadable = policy.rights(
        policy.after_publishing(form.field_policy, definition), access.roles
    ).unreadable
    fields: list[Field] = [one for key, one in definition.questions.items() if key not in unreadable]
    return Definition.model_construct(
        format=1, title=definition.title, language=definition.language, fields=fields
    )


def is_outdated(alert: Alert, definition: Definition) -> bool:
    return any(_faults(condition_of(alert), definition))


def _faults(condition: Condition | None, definition: Definition) -> Iterator[Message]:
    if conditions.depth(condition) > (limit := limits.current().depth):
        yield Message("A condition can be at most %(limit)s groups deep.", limit=limit)
    for rule in conditions.rules(condition):
        try:
            logic.compile_rule(rule, definition.questions[rule.field])
        except KeyError:
            yield Message("Its condition names a missing question: %(key)s.", key=rule.field[:80])
        except Unreadable as why:
            yield why.message


def save(
    access: Access,
    form: Form,
    alert: Alert | None,
    name: str,
    condition: dict[str, Any] | None,
    roles: Sequence[str],
    addresses: Sequence[str],
) -> Alert:
    """Change an alert, or with None add one."""
    if not alert:
        _check_room(form.id)
    if not 0 < len(name := tidy(name)) <= LONGEST_NAME:
        raise Invalid.at("name", Message("Use 1 to %(limit)s characters.", limit=LONGEST_NAME))
    try:
        parsed = _CONDITION.validate_python(condition)
    except pydantic.ValidationError as refusal:
        raise Invalid.at("condition", explain(refusal.errors()[0])) from None
    for fault in _faults(parsed, askable(access, form)):
        raise Invalid.at("condition", fault)
    roles, addresses = [role for role in audiences.names() if role in roles], _checked(addresses)
    if not roles and not addresses:
        raise Invalid.at("roles", Message("Tick a role, or enter an address."))
    alert = alert or Alert(form_id=form.id, workspace_id=form.workspace_id)
    alert.name, alert.condition, alert.roles, alert.addresses = name, condition, roles, addresses
    alert.stand_in_for(access)
    store(alert)
    return alert


def _check_room(form_id: uuid.UUID) -> None:
    if len(_all_of(form_id)) >= MOST:
        raise Invalid.at("name", Message("A form can have at most %(limit)s alerts.", limit=MOST))


def _checked(addresses: Sequence[str]) -> list[str]:
    if len(addresses) > MOST:
        raise Invalid.at("addresses", Message("Enter at most %(limit)s addresses.", limit=MOST))
    checked = []
    for typed in addresses:
        try:
            checked.append(email_address(typed).lower())
        except Unreadable as why:
            raise Invalid.at(
                "addresses", Message("%(label)s: %(why)s", label=typed[:80], why=why.message)
            ) from None
    return list(dict.fromkeys(checked))


def exist_for(submission: Submission) -> bool:
    kept = sa.exists().where(Alert.form_id == submission.form_id, Alert.deleted_at.is_(None))
    return bool(db.session.scalar(sa.select(kept)))


def raise_for(submission: Submission) -> None:
    """Each alert fires once for a submission. Nobody is told who may not read the answers behind it."""
    fired = set(db.session.scalars(sa.select(Notice.alert_id).filter_by(submission_id=submission.id)))
    for alert in _all_of(submission.form_id):
        if alert.id in fired or not _is_due(alert, submission):
            continue
        keys, told = _keys(alert), set()
        details = {"alert_id": alert.id, "alert_name": alert.name}
        for one in everyone_in(submission.workspace_id):
            may_know = rights.may_read(one, submission) and keys.isdisjoint(rights.withheld(one, submission))
            if may_know and not one.roles.isdisjoint(alert.roles):
                posting.post(Kind.ALERT, submission, one.user.id, **details)
                told.add(one.user.email)
        if keys.isdisjoint(alert.unreadable(submission.form)):
            for address in (one for one in alert.addresses if one not in told):
                posting.post(Kind.ALERT, submission, address, **details)


def _is_due(alert: Alert, submission: Submission) -> bool:
    """Of a submission that still lacks a section, as soon as the answers that were sent meet the rule."""
    condition = condition_of(alert)
    holds = _holds(condition, submission) if condition else not submission.is_draft
    return holds and alert.may_read(submission)


def _holds(condition: Condition, submission: Submission) -> bool:
    """A rule that does not suit the version which was filled is false, and the others still count."""
    if not isinstance(condition, Rule):
        combine = all if isinstance(condition, conditions.All) else any
        return combine(_holds(member, submission) for member in conditions.members(condition))
    if submission.is_draft and condition.field not in progress.sent_keys(submission):
        return False
    try:
        question = submission.questionnaire.definition.questions[condition.field]
        return conditions.holds(logic.compile_rule(condition, question), submission.answers)
    except (KeyError, Unreadable):
        return False


def _restore(_: Access, alert_id: uuid.UUID) -> None:
    alert = db.session.get_one(Alert, alert_id)
    _check_room(alert.form_id)
    alert.deleted_at = None


trash.register(
    trash.Kind(Alert, Message("Alert"), "bell", MANAGE_WORKSPACE, lambda alert: alert.name, None, _restore)
)
