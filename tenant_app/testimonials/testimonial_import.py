"""Import testimonials from a spreadsheet. They wait for approval, and duplicates are skipped."""

from collections.abc import Callable, Sequence
from pathlib import Path

import sqlalchemy as sa

from tenant_app.core.database import db, store
from tenant_app.core.links import path_for
from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message
from tenant_app.importing.targets import Target, Verdict
from tenant_app.spreadsheets.rows import Row
from tenant_app.tenants.access import Access
from tenant_app.testimonials import entries, moderating
from tenant_app.testimonials.models import Testimonial


class Loading(Target):
    """The import target that makes a testimonial of each row."""

    button = Message("Import")
    section = "testimonials.index"
    columns = entries.COLUMNS

    def __init__(self, access: Access) -> None:
        access.require(moderating.ADD)
        self.access, self.title = access, str(Message("Testimonials"))
        self.home = path_for("testimonials.index", workspace_id=access.workspace.id)

    def judge(self, rows: Sequence[Row]) -> list[Verdict]:
        """Mark each row as new, faulty, or the same as an existing testimonial or an earlier row."""
        here = sa.select(Testimonial.words).filter_by(workspace_id=self.access.workspace.id, deleted_at=None)
        known = set(db.session.scalars(here))
        return [Verdict(row, "faulty", row.faults) if row.faults else self._judge(row, known) for row in rows]

    def _judge(self, row: Row, known: set[str]) -> Verdict:
        try:
            testimonial = moderating.made(self.access, entries.read(row.values), "import")
        except Invalid as refusal:
            return Verdict(row, "faulty", refusal.first_errors)
        if testimonial.words in known:
            return Verdict(row, "same")
        known.add(testimonial.words)
        return Verdict(row, "new", prepared=testimonial)

    def carry_out(self, rows: Sequence[Row], product: Path, report: Callable[[int], None]) -> list[Verdict]:
        self.wait_for_others(self.access, "testimonials")
        verdicts = self.judge(rows)
        store(*(verdict.prepared for verdict in verdicts if verdict.prepared))
        return verdicts
