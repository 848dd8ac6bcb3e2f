"""Time and peak memory of a binder for a month and for a year. `docs/performance.md` has the method."""

import datetime as dt
import io

import click
import rig
from pypdf import PdfReader

from tenant_app.core.files import tenant_files
from tenant_app.core.pdf import pdf_renderer
from tenant_app.library.starters import form_gallery
from tenant_app.operations.binder import binder_requests
from tenant_app.results.exports import export_jobs

A_DAY = {"cooler-log": 4, "opening": 1, "closing": 1}


def main() -> None:
    pdf_renderer.engine()
    with rig.owner() as access:
        form_ids = []
        for slug, times in A_DAY.items():
            definition = form_gallery.by_slug(slug).questionnaire.definition
            answers = {
                key: 0 if one.quantity else "pass"
                for key, one in definition.questions.items()
                if one.failure()
            }
            form_ids.append(rig.filled(access, definition.to_json(), answers, 365 * times, 365).id)
        today = dt.datetime.now(dt.UTC).date()
        made = []
        for days in (30, 365):
            days_and_forms = {"from": today - dt.timedelta(days=days), "to": today, "form_ids": form_ids}
            export = binder_requests.request_binder(
                access, binder_requests.Order.model_validate(days_and_forms)
            )
            made.append((days, export, *rig.cost_of(export_jobs.EXPORT_REQUESTED)))
        for days, export, seconds, peak in made:
            content = tenant_files().read(export.file_key) or b""
            size = f"{len(PdfReader(io.BytesIO(content)).pages)} pages, {len(content) / 1e6:.1f} MB"
            click.echo(f"{days} days: {export.rows} entries, {size}, {seconds:.0f} s, peak {peak:.0f} MB")


if __name__ == "__main__":
    main()
