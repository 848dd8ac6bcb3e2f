"""A spreadsheet's rows as records. A row that is a record already updates it, and empties nothing."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from tenant_app.core.database import db, now
from tenant_app.core.links import path_for
from tenant_app.core.refusals import Invalid, found
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded, tidy
from tenant_app.directory import approvals, columns
from tenant_app.directory.editing import Editor, NotManaged
from tenant_app.directory.models import Decision, Patch, Person, Step
from tenant_app.directory.tables import PEOPLE, TABLES, Values
from tenant_app.importing.targets import Target, Verdict
from tenant_app.spreadsheets.rows import Row
from tenant_app.tenants.access import Access

FLUSHED_EVERY = 500


def _mark(values: Values, keys: Sequence[str]) -> tuple[str, ...] | None:
    parts = [values.get(key) for key in keys]
    return None if None in parts else tuple(folded(tidy(str(part))) for part in parts)


def _new(patch: Patch) -> Values:
    return {key: new for key, (_, new) in patch.changes.items()}


class Loading(Target):
    button = Message("Import")
    section = "people.index"

    def __init__(self, access: Access, table_name: str) -> None:
        self.access, self.table = access, found(TABLES.get(table_name))
        access.require(self.table.permission("create"))
        self.editor = Editor.of(access, self.table, is_import=True)
        if not self.editor.is_open:
            raise NotManaged
        self.title = str(self.table.label)
        self.home = path_for(f"{table_name}.index", workspace_id=access.workspace.id)
        unreadable = self.editor.unreadable
        self.columns = [one for one in self.editor.columns if one.key not in unreadable]

    def judge(self, rows: Sequence[Row]) -> list[Verdict]:
        faulty = {row.number: row.faults for row in rows if row.faults}
        wholes: dict[int, Values] = {}
        first_of: dict[object, int] = {}
        keys = sorted({key for identity in self.table.identities for key in identity})
        listed = self._names_as_listed()
        for row in (row for row in rows if not row.faults):
            is_listed = (row.values.get("name"), row.values.get("last_name")) in listed
            whole = dict(row.values) if is_listed else columns.completed(self.table.name, row.values)
            first = first_of.setdefault(tuple(_mark(whole, [key]) for key in keys), row.number)
            if first != row.number and any(key in whole for key in keys):
                faulty[row.number] = {"": Message("It repeats row %(number)s.", number=first)}
            else:
                wholes[row.number] = whole
        records = self._matched(wholes)
        return [
            Verdict(row, "faulty", faulty[row.number])
            if row.number in faulty
            else self._judge(row, wholes[row.number], records.get(row.number))
            for row in rows
        ]

    def _names_as_listed(self) -> set[tuple[Any, Any]]:
        """In an export of these, the name beside the last name is not the first name."""
        if self.table is not PEOPLE:
            return set()
        query = PEOPLE.seen_from(self.access.workspace.id).where(Person.first_name == "")
        return {(one.name, one.last_name) for one in db.session.scalars(query)}

    def _matched(self, wholes: dict[int, Values]) -> dict[int, Any]:
        """By row. Each record goes to one row at most, by the surest identity that they share."""
        query = self.table.seen_from(self.access.workspace.id).order_by(
            self.table.model.everywhere, self.table.model.created_at
        )
        keys = {key for identity in self.table.identities for key in identity}
        free = {one: {key: self.table.get(one, key) for key in keys} for one in db.session.scalars(query)}
        matched: dict[int, Any] = {}
        for identity in self.table.identities:
            by_mark = defaultdict(list)
            for record, values in free.items():
                by_mark[_mark(values, identity)].append(record)
            for number, whole in wholes.items():
                mark = None if number in matched else _mark(whole, identity)
                able = (
                    one
                    for one in (by_mark[mark] if mark else ())
                    if one in free and not self._differ(whole, free[one])
                )
                if (record := next(able, None)) is not None:
                    matched[number] = record
                    del free[record]
        return matched

    def _differ(self, one: Values, other: Values) -> bool:
        """Namesakes: they have in common only what two records can well share."""
        telling = {"people": ("email", "phone"), "products": ("code",)}.get(self.table.name, ())
        pairs = [(_mark(one, [key]), _mark(other, [key])) for key in telling]
        known = [ours == theirs for ours, theirs in pairs if ours and theirs]
        return bool(known) and not any(known)

    def _judge(self, row: Row, whole: Values, record: Any) -> Verdict:
        # Worked out from the other columns, so an exported file can come back with them.
        values = {key: one for key, one in row.values.items() if not self.editor.rules.field(key).computed}
        if "name" in values and "first_name" in whole.keys() - values.keys():
            values["first_name"] = values.pop("name")
        try:
            changes = self.editor.changes(record, values)
        except Invalid as refusal:
            return Verdict(row, "faulty", refusal.first_errors)
        if not changes:
            return Verdict(row, "same")
        if record and record.workspace_id != self.access.workspace.id:
            return Verdict(
                row, "faulty", {"": Message("This belongs to the head office, and is changed there.")}
            )
        if record and not self.access.can(self.table.permission("update")):
            return Verdict(row, "faulty", {"": Message("Your role does not allow that.")})
        is_held = self.editor.held(record, changes)
        return Verdict(
            row, "queued" if is_held else "changed" if record else "new", prepared=(record, values)
        )

    def carry_out(self, rows: Sequence[Row], product: Path, report: Callable[[int], None]) -> list[Verdict]:
        self.wait_for_others(self.access, self.table.name)
        verdicts = self.judge(rows)
        waiting = {
            mark: patch
            for patch in approvals.additions(self.access.workspace.id, self.table)
            for mark in self._marks(patch)
        }
        for done, verdict in enumerate(verdicts):
            if done % FLUSHED_EVERY == 0:
                db.session.flush()
                report(done)
            patch = self.editor.save(*verdict.prepared).patch if verdict.prepared else None
            # A corrected file replaces the additions that are still waiting.
            for earlier in (
                map(waiting.get, self._marks(patch)) if patch and patch.step is Step.CREATE else ()
            ):
                if (
                    patch
                    and earlier
                    and earlier is not patch
                    and not self._differ(_new(patch), _new(earlier))
                ):
                    earlier.status, earlier.decided_at = Decision.CANCELLED, now()
        return verdicts

    def _marks(self, patch: Patch) -> list[object]:
        marks = ((identity, _mark(_new(patch), identity)) for identity in self.table.identities)
        return [(*identity, *mark) for identity, mark in marks if mark]
