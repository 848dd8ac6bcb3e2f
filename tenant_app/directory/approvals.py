"""List, approve and reject the changes to directory records and data rules that need an admin's approval.

Each proposed change is a `Patch`. Decided patches are kept as the history.
"""

import dataclasses
import uuid
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import selectinload

from tenant_app.core import language
from tenant_app.core.authorization import ADMINS, MANAGERS, Permission
from tenant_app.core.db import pagination
from tenant_app.core.db.database import db, now
from tenant_app.core.events import Event
from tenant_app.core.refusals import Conflict, Forbidden, Invalid, found
from tenant_app.definition.messages import Message
from tenant_app.definition.text import normalize_lines, pick
from tenant_app.directory import data_rules, record_editor, rule_text
from tenant_app.directory.models import Decision, Patch, Step
from tenant_app.directory.record_editor import RecordEditor, StaleRecord
from tenant_app.directory.tables import TABLES, Table
from tenant_app.organizations.tenants import tenancy
from tenant_app.organizations.tenants.access import Access, everyone_in
from tenant_app.organizations.tenants.models import Workspace
from tenant_app.organizations.tenants.permissions import MANAGE_TENANT
from tenant_app.recordkeeping.audit import requested_changes

READ_APPROVALS = Permission("patches.read", MANAGERS, only_reads=True)
APPROVE = Permission("patches.decide", ADMINS)
PATCH_DECIDED = Event("patch.decided")
MAX_NOTE_LENGTH = 2000


def propose_rules(access: Access, table: Table, wanted: Mapping[str, Any], version: int) -> Patch | None:
    """Queue a change to a table's data rules, or return None if it would change nothing.

    `wanted` has rules by their flat names, such as `phone.read_only`. Raise `StaleRecord` if the rules have
    changed since `version`.
    """
    access.require(MANAGE_TENANT)
    tenancy.lock_tenant()
    present = data_rules.of(table).flat(table)
    proposed = data_rules.from_flat(table, present | dict(wanted)).flat(table)
    changes = {name: [present[name], new] for name, new in proposed.items() if new != present[name]}
    if version != data_rules.version_of(table):
        raise _stale_rules(table, present, {name: new for name, (_, new) in changes.items()})
    if not changes:
        return None
    patch = record_editor.queue_patch(tenancy.head_office().id, table, Step.RULES, None, changes)
    record_editor.PATCH_PROPOSED.emit(patch_id=patch.id)
    return patch


def _stale_rules(table: Table, present: Mapping[str, Any], wanted: Mapping[str, Any]) -> StaleRecord:
    """Return the conflict that shows each wanted rule beside its present value."""
    words = rule_text.value
    return StaleRecord.between(
        {name: (words(table, name, present[name]), words(table, name, new)) for name, new in wanted.items()}
    )


def _visible(access: Access) -> sa.Select[Patch]:
    """Select the patches that the user may see: all that an admin could decide, or a manager's own."""
    here = sa.true() if access.sees_everywhere else Patch.workspace_id == access.workspace.id
    of_rules = Patch.step == Step.RULES if access.tenant_role else sa.false()
    may_see = sa.true() if access.holds(APPROVE) else Patch.by_id == access.user.id
    return sa.select(Patch).where(sa.or_(here, of_rules), may_see)


def page(access: Access, after: str | None, *, decided: bool) -> pagination.Page[Patch]:
    """Return a page of the patches that are waiting, or with `decided` of the history."""
    query = _visible(access).where(
        (Patch.status != Decision.PENDING) if decided else Patch.status == Decision.PENDING
    )
    query = query.options(selectinload(Patch.by), selectinload(Patch.decided_by))
    return pagination.newest_first(query, Patch.decided_at if decided else Patch.created_at, after)


def count_pending(access: Access, table: Table, record_id: uuid.UUID | None = None) -> int:
    """Count the waiting patches that the user may see, for a table or for one of its records."""
    query = _visible(access).filter_by(status=Decision.PENDING, table_name=table.name)
    query = query.filter_by(record_id=record_id) if record_id else query
    return db.session.scalars(query.with_only_columns(sa.func.count(Patch.id))).one()


def pending_additions(workspace_id: uuid.UUID, table: Table) -> Sequence[Patch]:
    """Return the waiting patches that would add a record to the table."""
    where = {"workspace_id": workspace_id, "table_name": table.name, "step": Step.CREATE}
    return db.session.scalars(sa.select(Patch).filter_by(**where, status=Decision.PENDING)).all()


def for_decision(access: Access, patch_id: uuid.UUID) -> Patch:
    """Lock and return a patch that the user may see."""
    query = _visible(access).filter_by(id=patch_id).with_for_update()
    return found(db.session.scalar(query.execution_options(populate_existing=True)))


def other_admins(patch: Patch) -> list[Access]:
    """Return everyone who may approve the patch, except whoever proposed it."""
    return [
        admin
        for admin in everyone_in(patch.workspace_id)
        if admin.holds(APPROVE) and admin.user.id != patch.by_id
    ]


def decide(access: Access, patch: Patch, decision: Decision, note: str = "") -> None:
    """Approve and apply a patch, or reject or cancel it.

    Only its proposer may cancel it. They may approve it only if there is no other admin.
    """
    is_own = patch.by_id == access.user.id
    if len(note := normalize_lines(note)) > MAX_NOTE_LENGTH:
        raise Invalid.at("note", Message("Use at most %(limit)s characters.", limit=MAX_NOTE_LENGTH))
    if decision is not Decision.CANCELLED:
        access.require(APPROVE)
    elif not is_own or access.workspace.is_archived:
        raise Forbidden
    if patch.status is not Decision.PENDING:
        raise Conflict(Message("This change is no longer waiting for approval."))
    if decision is Decision.APPROVED:
        if is_own and other_admins(patch):
            raise Forbidden(Message("You cannot approve your own change. Ask another admin."))
        with requested_changes.asked_for_by(patch.by_id):
            record_id = _apply(access, patch)
        patch.record_id, patch.self_approved = record_id, is_own
    patch.status, patch.note, patch.decided_by_id, patch.decided_at = decision, note, access.user.id, now()
    if patch.by_id and not is_own:
        PATCH_DECIDED.emit(patch_id=patch.id)


def _apply(access: Access, patch: Patch) -> uuid.UUID | None:
    """Make the patch's change, and return the id of its record if it has one.

    Raise `StaleRecord` if one of its values has changed since it was proposed.
    """
    table, workspace = TABLES[patch.table_name], db.session.get_one(Workspace, patch.workspace_id)
    wanted = {name: new for name, (_, new) in patch.changes.items()}

    def changed_since(present: Mapping[str, Any]) -> dict[str, Any]:
        return {name: new for name, (old, new) in patch.changes.items() if present[name] not in (old, new)}

    if patch.step is Step.RULES:
        tenancy.lock_tenant()
        present = data_rules.of(table).flat(table)
        if clashes := changed_since(present):
            raise _stale_rules(table, present, clashes)
        data_rules.save_and_recompute(table, data_rules.from_flat(table, present | wanted))
        return None
    # An approval counts as an admin's import, so it may change a read-only field too.
    editor = RecordEditor.of(dataclasses.replace(access, workspace=workspace), table, is_import=True)
    if patch.record_id and not table.find(workspace.id, patch.record_id):
        raise Conflict(Message("This change is for a record that is in the trash. Restore the record first."))
    record = editor.for_change(patch.record_id) if patch.record_id else None
    if record and patch.step is Step.TRASH:
        editor.move_to_trash(record)
    elif record and (clashes := changed_since(editor.values(record))):
        raise editor.stale(record, clashes)
    else:
        record = editor.write(record, editor.changes(record, wanted))
    return record.id if record else None


class PatchDifference(NamedTuple):
    """Holds one changed column or rule of a patch, as text."""

    name: str
    label: str
    old: str
    new: str


class PatchPresenter:
    """Describes patches for one user, caching what it looks up about each table and workspace."""

    def __init__(self, access: Access) -> None:
        self.access = access
        self._editors: dict[tuple[str, uuid.UUID], RecordEditor] = {}
        self._is_only_admin: dict[uuid.UUID, bool] = {}

    def editor(self, patch: Patch) -> RecordEditor:
        """Return the editor for the patch's table, in the patch's workspace."""
        place = (patch.table_name, patch.workspace_id)
        if place not in self._editors:
            workspace = db.session.get_one(Workspace, patch.workspace_id)
            self._editors[place] = RecordEditor(TABLES[patch.table_name], workspace, self.access)
        return self._editors[place]

    def may_approve(self, patch: Patch) -> bool:
        if patch.by_id == self.access.user.id and patch.workspace_id not in self._is_only_admin:
            self._is_only_admin[patch.workspace_id] = not other_admins(patch)
        return self.access.can(APPROVE) and (
            patch.by_id != self.access.user.id or self._is_only_admin[patch.workspace_id]
        )

    def title(self, patch: Patch) -> str:
        """Return the title of the patch's record, or "" if it has none."""
        table = TABLES[patch.table_name]
        record = patch.record_id and db.session.get(table.model, patch.record_id)
        return pick(table.title(record), language.preferred()) if record else ""

    def differences(self, patch: Patch) -> Iterator[PatchDifference]:
        """Yield each change in the patch, leaving out the columns that the user may not read."""
        editor = self.editor(patch)
        if patch.step is Step.RULES:
            # The table's own rules come before those of its columns, whose names have a dot.
            for name, pair in sorted(patch.changes.items(), key=lambda change: "." in change[0]):
                old_and_new = (rule_text.value(editor.table, name, value) for value in pair)
                yield PatchDifference(name, rule_text.label(editor.table, name), *old_and_new)
        for key in editor.questions if patch.step is not Step.RULES else ():
            if key in patch.changes and key not in editor.unreadable:
                old_and_new = (editor.words(key, value, language.preferred()) for value in patch.changes[key])
                yield PatchDifference(key, editor.label(key), *old_and_new)
