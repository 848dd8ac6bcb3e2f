"""A table as one workspace has it: with its tags, its members and the tenant's rules."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from tenant_app.core.database import db
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.options import Option
from tenant_app.definition.text import Languages, Text
from tenant_app.directory import columns, rules, tags
from tenant_app.directory.models import Listed, Person
from tenant_app.directory.tables import PEOPLE, Table, Values
from tenant_app.spreadsheets.columns import Column
from tenant_app.tenants.models import Membership, Workspace


def _offering(column: Column, labels: Mapping[str, Text]) -> Column:
    options = [Option.model_construct(value=value, label=label) for value, label in labels.items()]
    return replace(column, question=column.question.model_copy(update={"options": options}))


@dataclass
class Shape:
    table: Table
    workspace: Workspace

    @cached_property
    def rules(self) -> rules.Rules:
        return rules.of(self.table)

    @cached_property
    def columns(self) -> list[Column]:
        """Those that a file can hold."""
        found = list(self.table.columns)
        if self.table is PEOPLE:
            offered = tags.offered(self.workspace.id)
            found = [_offering(one, offered) if one.key.endswith("tags") else one for one in found]
        return [*found, columns.EVERYWHERE] if self.workspace.is_head_office else found

    @cached_property
    def questions(self) -> dict[str, Question]:
        """Every column, with what the rules ask of it."""
        every = [*self.columns, *([_offering(columns.USER, self._users())] if self.table is PEOPLE else ())]
        return {one.key: self.rules.field(one.key).applied_to(one.question) for one in every}

    def _users(self) -> dict[str, Text]:
        """The members, and anyone else who is linked already, such as an admin of the head office."""
        linked = sa.select(Person.user_id, Person.name).where(
            Person.seen_from(self.workspace.id), Person.user_id.is_not(None)
        )
        members = sa.select(Membership).filter_by(workspace_id=self.workspace.id, deleted_at=None)
        names = {str(user_id): name for user_id, name in db.session.execute(linked)}
        names |= {
            str(one.user_id): one.name
            for one in db.session.scalars(members.options(joinedload(Membership.user)))
        }
        return dict(sorted(names.items(), key=lambda pair: pair[1].casefold()))

    def values(self, record: Listed | None) -> Values:
        """Without tags that have gone to the trash."""
        found = {key: record and self.table.get(record, key) for key in self.questions}
        for key in found.keys() & {"tags", "own_tags"}:
            held = found[key] or ()
            found[key] = [one for one in self.questions[key].choices(()) if one in held] or None
        return found | ({"everywhere": bool(found["everywhere"])} if "everywhere" in found else {})

    def words(self, key: str, value: Any, languages: Languages) -> str:
        return "" if value is None else self.questions[key].recalled(value, languages)
