"""Combine a directory table with what one workspace adds to it: its tags, its members and the data rules."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from tenant_app.core.db.database import db
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.options import Option
from tenant_app.definition.text import Languages, Text
from tenant_app.directory import columns, data_rules, person_tags
from tenant_app.directory.models import DirectoryRecord, Person
from tenant_app.directory.tables import PEOPLE, Table, Values
from tenant_app.organizations.tenants.models import Membership, Workspace
from tenant_app.parsers.spreadsheets.columns import ImportColumn


def _with_options(column: ImportColumn, labels: Mapping[str, Text]) -> ImportColumn:
    options = [Option.model_construct(value=value, label=label) for value, label in labels.items()]
    return replace(column, question=column.question.model_copy(update={"options": options}))


@dataclass
class WorkspaceTable:
    """Gives a table's columns and a record's values as one workspace sees them. `RecordEditor` extends it."""

    table: Table
    workspace: Workspace

    @cached_property
    def rules(self) -> data_rules.TableRuleSet:
        return data_rules.of(self.table)

    @cached_property
    def columns(self) -> list[ImportColumn]:
        """Return the columns that a spreadsheet can hold."""
        available = list(self.table.columns)
        if self.table is PEOPLE:
            offered = person_tags.offered(self.workspace.id)
            available = [
                _with_options(column, offered) if column.key.endswith("tags") else column
                for column in available
            ]
        return [*available, columns.EVERYWHERE] if self.workspace.is_head_office else available

    @cached_property
    def questions(self) -> dict[str, Question]:
        """Return every column's question by key, with the data rules applied."""
        every = [
            *self.columns,
            *([_with_options(columns.USER, self._users())] if self.table is PEOPLE else ()),
        ]
        return {column.key: self.rules.field(column.key).applied_to(column.question) for column in every}

    def _users(self) -> dict[str, Text]:
        """Return by id the names of the members, and of other linked users such as a head-office admin."""
        linked = sa.select(Person.user_id, Person.name).where(
            Person.seen_from(self.workspace.id), Person.user_id.is_not(None)
        )
        members = sa.select(Membership).filter_by(workspace_id=self.workspace.id, deleted_at=None)
        names = {str(user_id): name for user_id, name in db.session.execute(linked)}
        names |= {
            str(member.user_id): member.name
            for member in db.session.scalars(members.options(joinedload(Membership.user)))
        }
        return dict(sorted(names.items(), key=lambda pair: pair[1].casefold()))

    def values(self, record: DirectoryRecord | None) -> Values:
        """Return a record's values by column, or empty ones for None. Tags in the trash are left out."""
        values = {key: record and self.table.get(record, key) for key in self.questions}
        for key in values.keys() & {"tags", "own_tags"}:
            held = values[key] or ()
            values[key] = [tag for tag in self.questions[key].choices(()) if tag in held] or None
        return values | ({"everywhere": bool(values["everywhere"])} if "everywhere" in values else {})

    def words(self, key: str, value: Any, languages: Languages) -> str:
        """Return a column's value as text to read."""
        return "" if value is None else self.questions[key].recalled(value, languages)
