"""Writes an inspector's binder as one PDF, with a table of contents and bookmarks.

Laying out a page takes far more memory than the finished page does. So the entries are laid out one batch at
a time, and the resulting PDFs are joined.
"""

import base64
import datetime as dt
import gc
import io
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from flask import render_template
from flask_babel import gettext
from pypdf import PdfWriter
from pypdf.constants import PageLabelStyle

from tenant_app.core import formats, job_progress
from tenant_app.core.db.database import now
from tenant_app.core.pdf import pdf_renderer
from tenant_app.operations.actions import action_text
from tenant_app.operations.binder import binder_requests
from tenant_app.operations.binder.binder_requests import Order
from tenant_app.operations.binder.log_entries import FormLog, LogBatch
from tenant_app.operations.routines.models import State
from tenant_app.organizations.tenants import brand
from tenant_app.organizations.tenants.access import Access
from tenant_app.results.exports import export_jobs
from tenant_app.results.exports.models import Export
from tenant_app.submissions import attachments

LONGEST_CELL = 160
"""A longer answer is printed below its grid: a cell that is taller than a page would shrink."""


@dataclass
class Chapter:
    """One form's line in the table of contents, with its totals and the first page of each month."""

    title: str
    page: int
    months: dict[dt.date, int] = field(default_factory=dict)
    counts: Counter[str] = field(default_factory=Counter)
    is_partial: bool = False
    """Whether the form has answers that the binder's maker may not read."""

    def add(self, part: LogBatch, page: int) -> None:
        """Count a batch of entries that starts on this page."""
        self.months.setdefault(part.entries[0].day.replace(day=1), page)
        self.counts.update(
            entries=sum(entry.seen is not None and not entry.is_unfinished for entry in part.entries),
            unfinished=sum(entry.is_unfinished for entry in part.entries),
            missed=sum(entry.task is not None and entry.task.state is State.MISSED for entry in part.entries),
            failures=sum(1 for _ in part.troubles),
        )


def write(access: Access, export: Export, path: Path) -> export_jobs.ExportContents:
    """Print the binder that an export asks for, and save it at `path`."""
    order = Order.model_validate_json(export.query)
    logs = [FormLog(access, form, order) for form in binder_requests.chosen_forms(access, order)]
    titles = binder_requests.titles(access, binder_requests.printable_forms(access))
    book, chapters, done, total = PdfWriter(), [], 0, sum(log.size for log in logs)

    def printed(template: str, **values: Any) -> io.BytesIO:
        page = render_template(f"operations/binder/{template}.html", access=access, order=order, **values)
        return io.BytesIO(pdf_renderer.from_html(page))

    for log in logs:
        chapters.append(chapter := Chapter(titles[log.form.id], len(book.pages) + 1))
        chapter.is_partial = log.has_unreadable_answers
        for part in log.parts():
            job_progress.report(export.id, done, total)
            chapter.add(part, first := len(book.pages) + 1)
            personal = log.personal_failures(part)
            chapter.counts.update(failures=personal, personal=personal)
            values = {"title": chapter.title, "first_page": first, "longest": LONGEST_CELL}
            book.append(
                printed("log", part=part, story=action_text, thumbnail=_thumbnail, **values),
                import_outline=False,
            )
            book.reset_translation()  # Or it would hold on to every part that it has copied from.
            done += len(part.entries)
            gc.collect()
    # The contents are printed last, when the page numbers are known, and then put in front.
    logo, body = brand.logo(access.tenant), len(book.pages)
    cover = printed("contents", chapters=chapters, logo=logo and _base64(logo), made_at=now())
    book.merge(0, cover, import_outline=False)
    _add_navigation(book, chapters, len(book.pages) - body)
    book.add_metadata({"/Title": f"{gettext('Inspector’s binder')}: {access.workspace.name}"})
    book.write(path)
    included = {log.form.id: log.form.field_policy.keys() - log.withheld for log in logs}
    count = sum(chapter.counts["entries"] + chapter.counts["unfinished"] for chapter in chapters)
    return export_jobs.ExportContents(count, dict(included))


def _add_navigation(book: PdfWriter, chapters: list[Chapter], front: int) -> None:
    """Add bookmarks, and page labels that agree with the printed numbers. The contents take `front` pages."""
    book.set_page_label(0, front - 1, PageLabelStyle.LOWERCASE_ROMAN)
    if len(book.pages) > front:
        book.set_page_label(front, len(book.pages) - 1, PageLabelStyle.DECIMAL, start=1)
    for chapter in chapters:
        if not chapter.months:
            continue
        parent = book.add_outline_item(title=chapter.title, page_number=front + chapter.page - 1)
        for month, page in chapter.months.items():
            book.add_outline_item(title=formats.month(month), page_number=front + page - 1, parent=parent)


def _base64(picture: bytes) -> str:
    return base64.b64encode(picture).decode()


def _thumbnail(attachment_id: object) -> str:
    return _base64(attachments.thumbnail(str(attachment_id)) or b"")
