"""Time and peak memory of an export at two sizes. `docs/speed.md` has the method."""

from typing import Any

import click
import rig

from tenant_app.exports import requesting
from tenant_app.exports.models import Format
from tenant_app.inbox.listing import Listing
from tenant_app.inbox.selection import Selection

ANSWERS: list[tuple[str, Any]] = [("text", "Muñoz checked it"), ("temperature", 38.5), ("check", "pass")] * 10


def main() -> None:
    fields = [{"key": f"q{n}", "type": kind, "label": f"Question {n}"} for n, (kind, _) in enumerate(ANSWERS)]
    answers = {f"q{n}": answer for n, (_, answer) in enumerate(ANSWERS)}
    with rig.owner() as access:
        for count in (10_000, 100_000):
            form = rig.filled(access, {"format": 1, "title": "Log", "fields": fields}, answers, count, 365)
            for kind in (Format.CSV, Format.XLSX):
                export = requesting.request(Listing(access, form, Selection(), ("en",)), kind, personal=False)
                seconds, peak = rig.cost_of(requesting.EXPORT_REQUESTED)
                click.echo(f"{kind}: {export.rows} rows in {seconds:.1f} s, peak {peak:.0f} MB")


if __name__ == "__main__":
    main()
