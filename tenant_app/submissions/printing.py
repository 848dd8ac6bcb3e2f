"""A submission as a page for the PDF engine."""

from collections.abc import Callable, Collection, Iterator

from flask import render_template

from tenant_app.core import language, typesetting
from tenant_app.definition.fields.table import Table
from tenant_app.definition.text import pick
from tenant_app.submissions import attachments, signatures, timeline
from tenant_app.submissions.models import Submission
from tenant_app.submissions.transcript import Line, Transcript
from tenant_app.tenants import brand
from tenant_app.tenants.access import Access

WIDTH = 504
MOST_COLUMNS = 8
"""A wider table is printed row by row, as text."""

LAYOUTS: list[Callable[[Transcript], str | None]] = []
"""Each gives a page to print in place of the standard one, if the form has one."""


def in_layout(submission: Submission, withheld: Collection[str]) -> str | None:
    return next(filter(None, (layout(Transcript(submission, withheld)) for layout in LAYOUTS)), None)


def standard(submission: Submission, withheld: Collection[str], reader: Access | None) -> str:
    tenant, transcript = submission.workspace.tenant, Transcript(submission, withheld)
    return render_template(
        "submissions/pdf.html",
        tenant=tenant,
        logo=brand.logo(tenant),
        submission=submission,
        transcript=transcript,
        as_png=signatures.as_png,
        photos=photos,
        table=lambda line: _table(transcript, line),
        timeline=timeline.of(reader, submission, withheld) if reader else (),
    )


def photos(line: Line) -> Iterator[bytes]:
    return filter(
        None, (attachments.for_print(file["id"]) for file in line.files if file["type"].startswith("image/"))
    )


def _table(transcript: Transcript, line: Line) -> typesetting.Table | None:
    question, languages = (
        transcript.submission.questionnaire.definition.questions.get(line.key),
        language.wanted(),
    )
    if not isinstance(question, Table) or line.kind != "answered" or len(question.columns) > MOST_COLUMNS:
        return None
    columns = question.columns
    shares = [
        3 if one.type == "textarea" else 2 if one.type in ("text", "email", "url") else 1.2 for one in columns
    ]
    return typesetting.Table(
        widths=[WIDTH * share / sum(shares) for share in shares],
        aligns=["right" if one.quantity == "number" else "left" for one in columns],
        header=[typesetting.paragraphs(pick(one.label, languages)) for one in columns],
        body=[
            [
                typesetting.paragraphs(one.display(row[one.key], languages)) if one.key in row else []
                for one in columns
            ]
            for row in transcript.answers[line.key]
        ],
    )
