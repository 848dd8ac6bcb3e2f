"""An export's time beside a bare script's, and its peak memory. `docs/performance.md` has the method."""

import csv
import statistics
import tempfile
import time

import click
import psycopg
import rig

from tenant_app.core.settings import settings
from tenant_app.forms.models import Form
from tenant_app.organizations.tenants.access import Access
from tenant_app.results.exports import export_jobs
from tenant_app.results.exports.models import Format
from tenant_app.results.inbox.selection import Selection
from tenant_app.results.inbox.submission_list import SubmissionList

SAME_ROWS = """
    SELECT id, submitted_at, business_day, workspace_id, author_id, version_id, status, answers
    FROM submissions WHERE form_id = %s ORDER BY submitted_at DESC, id DESC
"""


def bare(form: Form) -> float:
    """Seconds to stream the same rows to a CSV file, with no rights, names or labels."""
    started = time.perf_counter()
    with (
        psycopg.connect(settings().database_url or "") as connection,
        connection.cursor("rows") as rows,
        tempfile.TemporaryFile("w", newline="") as file,
    ):
        rows.itersize, writer = 500, csv.writer(file)
        for *facts, answers in rows.execute(SAME_ROWS, [form.id]):
            writer.writerow([*facts, *map(answers.get, rig.ANSWERS)])
    return time.perf_counter() - started


def ours(access: Access, form: Form, kind: Format, count: int) -> tuple[float, float]:
    export = export_jobs.request_spreadsheet(
        SubmissionList(access, form, Selection(), ("en",)), kind, personal=False
    )
    cost = rig.cost_of(export_jobs.EXPORT_REQUESTED)
    assert export.rows == count
    return cost


@click.command()
@click.option("--rounds", default=3)
@click.option("--workbooks", is_flag=True, help="Time Excel workbooks too, which takes minutes.")
def main(rounds: int, workbooks: bool) -> None:
    with rig.owner() as access:
        for count in (20_000, 200_000):
            form = rig.filled(access, rig.LOG, rig.ANSWERS, count, 365)
            turns = [(*ours(access, form, Format.CSV, count), bare(form)) for _ in range(rounds)]
            seconds, peak, base = map(statistics.median, zip(*turns, strict=True))
            click.echo(
                f"CSV of {count}: {seconds:.1f} s, bare {base:.1f} s, {base / seconds:.2f}; {peak:.0f} MB"
            )
            if workbooks:
                seconds, peak = ours(access, form, Format.XLSX, count)
                click.echo(f"Workbook of {count}: {seconds:.1f} s, peak {peak:.0f} MB")


if __name__ == "__main__":
    main()
