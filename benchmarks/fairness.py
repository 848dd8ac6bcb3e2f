"""One tenant's single PDF while another's large jobs run. `docs/performance.md` has the method."""

import datetime as dt
import statistics
import time

import click
import requests
import rig
import sqlalchemy as sa

from tenant_app.cli.serve import worker_queues
from tenant_app.core.db import scope
from tenant_app.core.db.database import db, now
from tenant_app.core.settings import settings
from tenant_app.organizations.accounts import tokens
from tenant_app.submissions.models import Submission


class Tenant:
    def __init__(self, name: str, count: int, port: int) -> None:
        access = rig.new_owner(name)
        self.form = rig.filled(access, rig.LOG, rig.ANSWERS, count, 365)
        self.submission_id = db.session.scalar(sa.select(Submission.id).limit(1))
        self.root = f"http://127.0.0.1:{port}/api/v1/workspaces/{access.workspace.id}"
        self.client = requests.Session()
        self.client.headers["Authorization"] = f"Bearer {tokens.issue(access.user, 'Benchmark')}"
        db.session.commit()
        scope.enter(tenant_id=None, actor_id=None)

    def pdf_seconds(self) -> float:
        started = time.perf_counter()
        response = self.client.get(f"{self.root}/submissions/{self.submission_id}/pdf")
        assert response.content.startswith(b"%PDF"), response.status_code
        return time.perf_counter() - started

    def begin(self, what: str, **body: object) -> None:
        self.client.post(f"{self.root}/{what}", json=body).raise_for_status()

    def waiting(self) -> int:
        return sum(
            one["status"] == "waiting" for one in self.client.get(f"{self.root}/exports").json()["data"]
        )


def main() -> None:
    year = {"from": str(now().date() - dt.timedelta(days=365)), "to": str(now().date())}
    for what in ("exports", "binders"):
        with rig.service() as app, app.app_context():
            port = rig.free_port()
            small, large = (
                Tenant("Small", 1, port),
                Tenant("Large", 100_000 if what == "exports" else 2_000, port),
            )
            workers = (("tenant_app", "worker", *queues) for queues in worker_queues(settings().job_workers))
            with rig.running(("tenant_app", "web", f"--port={port}"), ("tenant_app", "scheduler"), *workers):
                rig.wait_for(port)
                _, *quiet = (small.pdf_seconds() for _ in range(12))
                for _ in range(3):
                    form_id = str(large.form.id)
                    large.begin(
                        what,
                        **(
                            {"form_id": form_id, "format": "xlsx"}
                            if what == "exports"
                            else {"form_ids": [form_id], **year}
                        ),
                    )
                time.sleep(1)
                busy = [small.pdf_seconds() for _ in range(11)]
                assert large.waiting(), "the large jobs ended too soon to be in the way"
                click.echo(
                    f"A PDF alone: {statistics.median(quiet):.2f} s. Beside three large {what}: "
                    f"{statistics.median(busy):.2f} s, at worst {max(busy):.2f} s"
                )


if __name__ == "__main__":
    main()
