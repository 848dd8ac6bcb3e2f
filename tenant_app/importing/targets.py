"""What rows can become."""

import abc
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Literal

import sqlalchemy as sa

from tenant_app.core import language
from tenant_app.core.database import db
from tenant_app.core.refusals import found
from tenant_app.definition.messages import Message
from tenant_app.definition.text import pick
from tenant_app.spreadsheets.columns import Column
from tenant_app.spreadsheets.rows import Row
from tenant_app.tenants.access import Access

Fate = Literal["new", "changed", "same", "queued", "printed", "faulty"]
FATES: dict[Fate, Message] = {
    "new": Message("New records"),
    "changed": Message("Updated"),
    "same": Message("Already the same"),
    "queued": Message("Sent for approval"),
    "printed": Message("Documents"),
    "faulty": Message("Left out"),
}


@dataclass
class Verdict:
    row: Row
    fate: Fate
    faults: dict[str, Message] = field(default_factory=dict)
    """By column. One under any other name is about the whole row."""
    prepared: Any = None
    """Whatever its target has worked out, and needs again."""


def tally(verdicts: Iterable[Verdict]) -> dict[Fate, int]:
    counts = Counter(verdict.fate for verdict in verdicts)
    return {fate: counts[fate] for fate in FATES if counts[fate]}


class Target(abc.ABC):
    """Making one checks that the user may use it."""

    button: ClassVar[Message]
    section: ClassVar[str]
    """The navigation entry that its pages are under."""
    title: str
    home: str
    """The path of the page that it is reached from."""
    columns: Sequence[Column]

    @abc.abstractmethod
    def judge(self, rows: Sequence[Row]) -> list[Verdict]:
        """What would become of each. Changes nothing."""

    @abc.abstractmethod
    def carry_out(self, rows: Sequence[Row], product: Path, report: Callable[[int], None]) -> list[Verdict]:
        """May write a ZIP file to `product`. `report` takes how many rows are done."""

    @staticmethod
    def wait_for_others(access: Access, name: str) -> None:
        """Two imports at once would each find a row new."""
        turn = sa.func.hashtext(f"import {access.workspace.id} {name}")
        db.session.execute(sa.select(sa.func.pg_advisory_xact_lock(turn)))

    def reasons(self, verdict: Verdict) -> str:
        labels = {one.key: pick(one.question.label, language.wanted()) for one in self.columns}
        return " ".join(
            f"{labels[key]}: {why}" if key in labels else str(why) for key, why in verdict.faults.items()
        )


KINDS: dict[str, Callable[[Access, str], Target]] = {}


def named(access: Access, name: str) -> Target:
    kind, _, argument = name.partition("/")
    return found(KINDS.get(kind))(access, argument)
