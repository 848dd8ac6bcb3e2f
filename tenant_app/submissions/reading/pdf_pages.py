"""Render a submission as the HTML from which its PDF is made."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

from flask import render_template

from tenant_app.core.pdf import typesetting
from tenant_app.definition.registry import Hooks
from tenant_app.organizations.tenants import brand
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions import attachments, signatures
from tenant_app.submissions.models import Submission
from tenant_app.submissions.reading import timeline
from tenant_app.submissions.reading.answer_grids import GridCell
from tenant_app.submissions.reading.transcript import Transcript, TranscriptLine

WIDTH = 504
ROW_NUMBER_WIDTH = 32
MOST_COLUMNS = 8
"""A wider table is printed row by row, as text."""

LAYOUTS: Hooks[Callable[[Transcript], str | None]] = Hooks()
"""Each gives a page to print in place of the standard one, if the form has one."""


def page_in_layout(
    submission: Submission, withheld: Collection[str], reader: Access | None = None
) -> str | None:
    """Render the submission in its form's own print layout, or return None if there is none."""
    return next(filter(None, (layout(Transcript(submission, withheld, reader)) for layout in LAYOUTS)), None)


def standard_page(submission: Submission, withheld: Collection[str], reader: Access | None) -> str:
    """Render the standard page without the `withheld` answers, and with the history that `reader` may see."""
    tenant, transcript = submission.workspace.tenant, Transcript(submission, withheld)
    return render_template(
        "submissions/pdf.html",
        tenant=tenant,
        logo=brand.logo(tenant),
        submission=submission,
        transcript=transcript,
        as_png=signatures.as_png,
        photos=photos,
        pictures_of=_pictures,
        table=_table,
        timeline=timeline.of(reader, submission, withheld) if reader else (),
    )


def photos(line: TranscriptLine) -> Iterator[bytes]:
    """Yield the pictures among a line's files, at the size for print."""
    return _pictures(line.files)


def _pictures(files: Sequence[dict[str, Any]]) -> Iterator[bytes]:
    return filter(
        None, (attachments.for_print(file["id"]) for file in files if file["type"].startswith("image/"))
    )


def _table(line: TranscriptLine) -> typesetting.Table | None:
    """Lay out a table's answer, unless it is too wide. Rows are numbered, since a failure names its row."""
    if not (grid := line.grid) or len(grid.columns) > MOST_COLUMNS:
        return None
    shares = [column.column_width for column in grid.columns]
    return typesetting.Table(
        widths=[ROW_NUMBER_WIDTH, *((WIDTH - ROW_NUMBER_WIDTH) * share / sum(shares) for share in shares)],
        aligns=["left", *("right" if column.quantity == "number" else "left" for column in grid.columns)],
        header=[typesetting.paragraphs(label) for label in ("#", *grid.labels)],
        body=[[typesetting.paragraphs(str(row.number)), *map(_cell, row.cells)] for row in grid.rows],
    )


def _cell(cell: GridCell) -> typesetting.Cell:
    return typesetting.paragraphs(cell.text + cell.flag, failed=cell.failed)
