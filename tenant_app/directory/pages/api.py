"""Serve the API for directory records, their data rules and the approval queue.

One set of routes serves every table. So a record's route requires only entry to the workspace, and `_table`
checks the permission of the table in the URL.
"""

import datetime as dt
import uuid
from typing import Any, Literal

import pydantic
from flask import Blueprint, request

from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.refusals import found
from tenant_app.core.web.api import After, Body, Data, Failure, Listing, next_page_url, operation
from tenant_app.directory import approvals, data_rules, models
from tenant_app.directory.approvals import APPROVE, READ_APPROVALS
from tenant_app.directory.pages import record_list
from tenant_app.directory.record_editor import RecordEditor, SaveResult
from tenant_app.directory.tables import TABLES, Table
from tenant_app.organizations.tenants.capabilities import Verb
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.organizations.tenants.permissions import ENTER, MANAGE_TENANT
from tenant_app.results.inbox.selection import Selection

blueprint = Blueprint("directory_api", __name__, url_prefix=WORKSPACE_API)

TABLE = "/directory/<table_name>"


class RecordQuery(After):
    """Searches, filters and sorts a table's records."""

    q: str = ""
    sort: str = pydantic.Field("", description="A column, after a minus for descending.")
    filter: list[str] | str = pydantic.Field(
        [], description="COLUMN:OP:VALUE, or FORM_ID.KEY:OP:VALUE for an answer."
    )


class Record(pydantic.BaseModel):
    """Describes a directory record, with the values that the caller may read."""

    id: uuid.UUID
    workspace_id: uuid.UUID
    version: int
    values: dict[str, Any]


class NewRecord(Body):
    """Gives the values of a record to add."""

    values: dict[str, Any] = pydantic.Field(
        description="By column. Null empties one.", examples=[{"name": "Ana"}]
    )


class Edit(NewRecord):
    """Gives the values to change in a record."""

    version: int = pydantic.Field(description="The one that was read.")


class Edited(pydantic.BaseModel):
    """Reports the record after a change, and any part of the change that waits for approval."""

    record: Record | None = pydantic.Field(
        description="None if it is new and waits for approval, or is in the trash."
    )
    patch_id: uuid.UUID | None = pydantic.Field(description="Of what waits for approval.")


class Version(pydantic.BaseModel, extra="forbid"):
    """Names the version of the record that the caller read."""

    version: int


class TableRules(pydantic.BaseModel):
    """Describes the data rules that are in force for a table."""

    version: int
    rules: dict[str, Any] = pydantic.Field(description="By names such as `approval` and `phone.read_only`.")


class WantedRules(Body):
    """Gives the rules to change, and the version of the rules that the caller read."""

    version: int
    rules: dict[str, Any] = pydantic.Field(examples=[{"phone.read_only": True}])


class PatchQuery(After):
    """Chooses between the changes that are waiting and those that have been decided."""

    decided: bool = False


class Patch(pydantic.BaseModel):
    """Describes a change that needs approval, and the decision on it."""

    id: uuid.UUID
    table: str
    step: models.Step
    record_id: uuid.UUID | None
    changes: dict[str, Any] = pydantic.Field(description="By column or rule, the old value and the new.")
    status: models.Decision
    by_id: uuid.UUID | None
    decided_by_id: uuid.UUID | None
    decided_at: dt.datetime | None
    self_approved: bool
    note: str


class PatchDecision(Body):
    """Approves or rejects a change, with an optional note."""

    decision: Literal["approved", "rejected"]
    note: str = ""


def _table(name: str, verb: Verb) -> Table:
    """Return the named table, if the caller may do this to its records."""
    access().require((table := found(TABLES.get(name))).permission(verb))
    return table


def _shown(editor: RecordEditor, record: models.DirectoryRecord) -> Record:
    """Return a record for a reply, without the columns that the caller may not read."""
    unreadable = editor.unreadable
    values = {key: value for key, value in editor.values(record).items() if key not in unreadable}
    return Record(id=record.id, workspace_id=record.workspace_id, version=record.row_version, values=values)


def _edited(editor: RecordEditor, outcome: SaveResult) -> Data[Edited]:
    record, patch = outcome.record and _shown(editor, outcome.record), outcome.patch
    return Data[Edited](data=Edited(record=record, patch_id=patch and patch.id))


@blueprint.get(TABLE)
@requires(ENTER)
@operation("Directory", HTTP_200=Listing[Record])
def list_records(table_name: str, query: RecordQuery) -> Listing[Record]:
    """List people, contacts, suppliers, products, time_slots or person_tags."""
    chosen = record_list.RecordList(access(), _table(table_name, "read"), Selection.read(request.args))
    page = chosen.page(query.after)
    return Listing[Record](
        data=[_shown(chosen.editor, record) for record in page.rows], next=next_page_url(page.cursor)
    )


@blueprint.post(TABLE)
@requires(ENTER)
@operation("Directory", HTTP_201=Data[Edited], HTTP_409=Failure)
def create_record(table_name: str, json: NewRecord) -> tuple[Data[Edited], int]:
    """Add a record, by the table's rules."""
    editor = RecordEditor.of(access(), _table(table_name, "create"))
    return _edited(editor, editor.save(None, editor.read(json.values, language.preferred()))), 201


@blueprint.get(f"{TABLE}/<uuid:record_id>")
@requires(ENTER)
@operation("Directory", HTTP_200=Data[Record])
def read_record(table_name: str, record_id: uuid.UUID) -> Data[Record]:
    """Read a record."""
    editor = RecordEditor.of(access(), _table(table_name, "read"))
    return Data[Record](data=_shown(editor, found(editor.table.find(access().workspace.id, record_id))))


@blueprint.patch(f"{TABLE}/<uuid:record_id>")
@requires(ENTER)
@operation("Directory", HTTP_200=Data[Edited], HTTP_409=Failure)
def change_record(table_name: str, record_id: uuid.UUID, json: Edit) -> Data[Edited]:
    """Change some columns. A version that has passed gives OPTIMISTIC_LOCK_CONFLICT, with both values."""
    editor = RecordEditor.of(access(), _table(table_name, "update"))
    record = editor.for_change(record_id)
    return _edited(editor, editor.save(record, editor.read(json.values, language.preferred()), json.version))


@blueprint.delete(f"{TABLE}/<uuid:record_id>")
@requires(ENTER)
@operation("Directory", HTTP_200=Data[Edited], HTTP_409=Failure)
def trash_record(table_name: str, record_id: uuid.UUID, query: Version) -> Data[Edited]:
    """Move a record to the trash, or ask for that to be approved."""
    editor = RecordEditor.of(access(), _table(table_name, "delete"))
    patch = editor.discard(record := editor.for_change(record_id), query.version)
    return _edited(editor, SaveResult(record if patch else None, patch, not patch))


@blueprint.get(f"{TABLE}/rules")
@requires(MANAGE_TENANT)
@operation("Directory", HTTP_200=Data[TableRules])
def read_rules(table_name: str) -> Data[TableRules]:
    """Read the rules that are in force."""
    table = found(TABLES.get(table_name))
    return Data[TableRules](
        data=TableRules(version=data_rules.version_of(table), rules=data_rules.of(table).flat(table))
    )


@blueprint.patch(f"{TABLE}/rules")
@requires(MANAGE_TENANT)
@operation("Directory", HTTP_202=Data[Patch | None], HTTP_409=Failure)
def propose_rules(table_name: str, json: WantedRules) -> tuple[Data[Patch | None], int]:
    """Propose a change to some rules. It gives null if they are in force already."""
    patch = approvals.propose_rules(access(), found(TABLES.get(table_name)), json.rules, json.version)
    return Data[Patch | None](data=patch and _patch(approvals.PatchPresenter(access()), patch)), 202


def _patch(reader: approvals.PatchPresenter, patch: models.Patch) -> Patch:
    changes = {difference.name: patch.changes[difference.name] for difference in reader.differences(patch)}
    plain = {name: getattr(patch, name) for name in Patch.model_fields.keys() - {"table", "changes"}}
    return Patch(**plain, table=patch.table_name, changes=changes)


@blueprint.get("/patches")
@requires(READ_APPROVALS)
@operation("Directory", HTTP_200=Listing[Patch])
def list_patches(query: PatchQuery) -> Listing[Patch]:
    """List the changes that wait for approval, or with `decided` the history."""
    page, reader = (
        approvals.page(access(), query.after, decided=query.decided),
        approvals.PatchPresenter(access()),
    )
    return Listing[Patch](
        data=[_patch(reader, patch) for patch in page.rows], next=next_page_url(page.cursor)
    )


@blueprint.post("/patches/<uuid:patch_id>")
@requires(APPROVE)
@operation("Directory", HTTP_200=Data[Patch], HTTP_409=Failure)
def decide_patch(patch_id: uuid.UUID, json: PatchDecision) -> Data[Patch]:
    """Approve or reject a change."""
    patch = approvals.for_decision(access(), patch_id)
    approvals.decide(access(), patch, models.Decision(json.decision), json.note)
    return Data[Patch](data=_patch(approvals.PatchPresenter(access()), patch))
