"""Import a spreadsheet's rows into a directory table.

A row that matches a record updates it, and any other row adds one. An empty cell never clears a value.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from tenant_app.core.db.database import db, now
from tenant_app.core.refusals import Invalid, found
from tenant_app.core.web.site_urls import path_for
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded, single_line
from tenant_app.directory import approvals, columns
from tenant_app.directory.models import Decision, Patch, Person, Step
from tenant_app.directory.record_editor import ManagedElsewhere, RecordEditor
from tenant_app.directory.tables import PEOPLE, TABLES, Values
from tenant_app.organizations.tenants.access import Access
from tenant_app.parsers.spreadsheets.row_reader import ParsedRow
from tenant_app.recordkeeping.imports.import_targets import ImportTarget, RowResult

FLUSHED_EVERY = 500


def _match_key(values: Values, keys: Sequence[str]) -> tuple[str, ...] | None:
    """Return these columns' values without case or accents, or None if one of them is empty."""
    parts = [values.get(key) for key in keys]
    return None if None in parts else tuple(folded(single_line(str(part))) for part in parts)


def _proposed_values(patch: Patch) -> Values:
    return {key: new for key, (_, new) in patch.changes.items()}


class RecordImport(ImportTarget):
    """Matches a spreadsheet's rows to one table's records, and saves them through a `RecordEditor`."""

    button = Message("Import")
    section = "people.index"

    def __init__(self, access: Access, table_name: str) -> None:
        self.access, self.table = access, found(TABLES.get(table_name))
        access.require(self.table.permission("create"))
        self.editor = RecordEditor.of(access, self.table, is_import=True)
        if not self.editor.is_open:
            raise ManagedElsewhere
        self.title = str(self.table.label)
        self.home = path_for(f"{table_name}.index", workspace_id=access.workspace.id)
        unreadable = self.editor.unreadable
        self.columns = [column for column in self.editor.columns if column.key not in unreadable]

    def judge(self, rows: Sequence[ParsedRow]) -> list[RowResult]:
        faulty = {row.number: row.faults for row in rows if row.faults}
        values_by_row: dict[int, Values] = {}
        first_row_by_identity: dict[object, int] = {}
        keys = sorted({key for identity in self.table.identities for key in identity})
        listed = self._names_without_first_name()
        for row in (row for row in rows if not row.faults):
            is_listed = (row.values.get("name"), row.values.get("last_name")) in listed
            whole = (
                dict(row.values) if is_listed else columns.with_derived_values(self.table.name, row.values)
            )
            first = first_row_by_identity.setdefault(
                tuple(_match_key(whole, [key]) for key in keys), row.number
            )
            if first != row.number and any(key in whole for key in keys):
                faulty[row.number] = {"": Message("This row repeats row %(number)s.", number=first)}
            else:
                values_by_row[row.number] = whole
        records = self._match_records(values_by_row)
        return [
            RowResult(row, "faulty", faulty[row.number])
            if row.number in faulty
            else self._judge_row(row, values_by_row[row.number], records.get(row.number))
            for row in rows
        ]

    def _names_without_first_name(self) -> set[tuple[Any, Any]]:
        """Return the name and last name of each person who has no first name.

        When an export of them comes back, the name beside the last name must not be taken for a first name.
        """
        if self.table is not PEOPLE:
            return set()
        query = PEOPLE.seen_from(self.access.workspace.id).where(Person.first_name == "")
        return {(person.name, person.last_name) for person in db.session.scalars(query)}

    def _match_records(self, values_by_row: dict[int, Values]) -> dict[int, Any]:
        """Return the record that each row matches, by row number.

        The table's identities are tried from the surest down. A record goes to one row at most.
        """
        # The workspace's own records are preferred to shared ones, and older to newer.
        query = self.table.seen_from(self.access.workspace.id).order_by(
            self.table.model.everywhere, self.table.model.created_at
        )
        keys = {key for identity in self.table.identities for key in identity}
        unmatched = {
            record: {key: self.table.get(record, key) for key in keys} for record in db.session.scalars(query)
        }
        matched: dict[int, Any] = {}
        for identity in self.table.identities:
            by_match_key = defaultdict(list)
            for record, values in unmatched.items():
                by_match_key[_match_key(values, identity)].append(record)
            for number, whole in values_by_row.items():
                match_key = None if number in matched else _match_key(whole, identity)
                candidates = (
                    candidate
                    for candidate in (by_match_key[match_key] if match_key else ())
                    if candidate in unmatched and not self._are_namesakes(whole, unmatched[candidate])
                )
                if (record := next(candidates, None)) is not None:
                    matched[number] = record
                    del unmatched[record]
        return matched

    def _are_namesakes(self, values: Values, other: Values) -> bool:
        """Return whether two records with like names are different: they disagree on every detail that both
        have.

        The details are a person's e-mail address and phone number, or a product's code.
        """
        details = {"people": ("email", "phone"), "products": ("code",)}.get(self.table.name, ())
        pairs = [(_match_key(values, [key]), _match_key(other, [key])) for key in details]
        agreements = [left == right for left, right in pairs if left and right]
        return bool(agreements) and not any(agreements)

    def _judge_row(self, row: ParsedRow, whole: Values, record: Any) -> RowResult:
        """Decide what one row would do. `whole` is its values with those that follow from them."""
        # Computed columns are ignored, and not refused, so that an exported file can be imported again.
        values = {
            key: value for key, value in row.values.items() if not self.editor.rules.field(key).computed
        }
        # The row's name turned out to be a first name.
        if "name" in values and "first_name" in whole.keys() - values.keys():
            values["first_name"] = values.pop("name")
        try:
            changes = self.editor.changes(record, values)
        except Invalid as refusal:
            return RowResult(row, "faulty", refusal.first_errors)
        if not changes:
            return RowResult(row, "same")
        if record and record.workspace_id != self.access.workspace.id:
            return RowResult(
                row, "faulty", {"": Message("This belongs to the head office and can only be changed there.")}
            )
        if record and not self.access.can(self.table.permission("update")):
            return RowResult(row, "faulty", {"": Message("Your role does not allow that.")})
        is_held = self.editor.held(record, changes)
        return RowResult(
            row, "queued" if is_held else "changed" if record else "new", prepared=(record, values)
        )

    def carry_out(
        self, rows: Sequence[ParsedRow], product: Path, report: Callable[[int], None]
    ) -> list[RowResult]:
        self.lock_out_other_imports(self.access, self.table.name)
        verdicts = self.judge(rows)
        waiting = {
            match_key: patch
            for patch in approvals.pending_additions(self.access.workspace.id, self.table)
            for match_key in self._match_keys(patch)
        }
        for done, verdict in enumerate(verdicts):
            if done % FLUSHED_EVERY == 0:
                db.session.flush()
                report(done)
            patch = self.editor.save(*verdict.prepared).patch if verdict.prepared else None
            if patch and patch.step is Step.CREATE:
                self._cancel_superseded(patch, waiting)
        return verdicts

    def _cancel_superseded(self, patch: Patch, waiting: dict[object, Patch]) -> None:
        """Cancel the waiting additions of the same record, so that a corrected file replaces them."""
        for match_key in self._match_keys(patch):
            earlier = waiting.get(match_key)
            if not earlier or earlier is patch:
                continue
            if not self._are_namesakes(_proposed_values(patch), _proposed_values(earlier)):
                earlier.status, earlier.decided_at = Decision.CANCELLED, now()

    def _match_keys(self, patch: Patch) -> list[object]:
        """Return a key for each of the table's identities that the proposed record has values for."""
        keys = (
            (identity, _match_key(_proposed_values(patch), identity)) for identity in self.table.identities
        )
        return [(*identity, *key) for identity, key in keys if key]
