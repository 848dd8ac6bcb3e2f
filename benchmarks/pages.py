"""Pages in a chain of 1,000,000 submissions, beside one of 10,000. `docs/performance.md` has the method."""

import statistics
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import chains
import click
import psycopg
import rig
import sqlalchemy as sa
from flask import Flask

from tenant_app.core.db import scope
from tenant_app.core.db.database import db, now, store
from tenant_app.core.refusals import found
from tenant_app.core.settings import settings
from tenant_app.core.web.hardening import SESSION_LIFETIME
from tenant_app.forms.models import Form
from tenant_app.organizations.accounts import users
from tenant_app.organizations.accounts.models import BrowserSession
from tenant_app.organizations.tenants.access import accessible_workspaces

PAGES = {
    "Inbox, all locations": "{office}/inbox",
    "Inbox, one location": "{store}/inbox",
    "Filter that a quarter meet": "{office}/forms/{form}/submissions?unit:equals=a",
    "Filter that 60 meet": "{office}/forms/{form}/submissions?unit:equals=spare",
    "Filter on a range": "{office}/forms/{form}/submissions?temp:at_least=42",
    "Search that a fifth meet": "{office}/inbox?q=compressor",
    "Search that 60 meet": "{office}/inbox?q=gasket",
    "Search that none meet": "{office}/inbox?q=walrus",
    "Today": "{store}/fill",
    "Owner's dashboard": "{office}/dashboard/locations",
    "One location's dashboard": "{store}/dashboard/today",
}


def opener(app: Flask, name: str) -> Callable[[str], float]:
    """Opens a page of the chain as its owner, or Today as its crew, and gives the milliseconds."""
    clients = {}
    with app.app_context():
        for who in (name, f"{name}.0"):
            user = found(users.by_email(f"{who}@example.com"))
            scope.enter(actor_id=user.id)
            store(browser := BrowserSession(user_id=user.id, expires_at=now() + SESSION_LIFETIME))
            clients[who] = app.test_client()
            with clients[who].session_transaction() as cookie:
                cookie["_user_id"] = str(browser.id)
        [crew] = accessible_workspaces(user)
        scope.enter(tenant_id=crew.tenant.id)
        form = db.session.scalars(
            sa.select(Form).filter_by(tenant_id=crew.tenant.id).order_by(Form.slug)
        ).first()
        assert form
        parts = {"office": f"/w/{form.workspace_id}", "store": f"/w/{crew.workspace.id}", "form": form.id}
        db.session.commit()

    def open_page(path: str) -> float:
        started = time.perf_counter()
        response = clients[f"{name}.0" if path.endswith("/fill") else name].get(path.format(**parts))
        assert response.status_code == 200, (path, response.status_code)
        return (time.perf_counter() - started) * 1000

    return open_page


def prepare(app: Flask, sizes: dict[str, int]) -> None:
    for name, count in sizes.items():
        with app.app_context():
            if not users.by_email(f"{name}@example.com"):
                chains.build(name, count)
                with psycopg.connect(settings().database_url or "", autocommit=True) as connection:
                    connection.execute("VACUUM ANALYZE")


@click.command()
@click.option(
    "--keep", type=click.Path(path_type=Path), help="A folder in which the databases outlast the run."
)
@click.option("--rounds", default=11)
def main(keep: Path | None, rounds: int) -> None:
    with ExitStack() as stack:
        alone, shared = (
            stack.enter_context(rig.service(keep and keep / name)) for name in ("alone", "shared")
        )
        prepare(alone, {"small": 10_000})
        prepare(shared, {"large": 1_000_000, "small": 10_000})
        openers = [opener(alone, "small"), opener(shared, "large"), opener(shared, "small")]
        click.echo("Page | 10,000 | 1,000,000 | 10,000 beside it")
        for label, path in PAGES.items():
            _, *turns = ([one(path) for one in openers] for _ in range(rounds + 1))
            base, large, beside = map(statistics.median, zip(*turns, strict=True))
            others = " | ".join(f"{one:.0f} ms, {one / base:.1f} times" for one in (large, beside))
            click.echo(f"{label} | {base:.0f} ms | {others}")


if __name__ == "__main__":
    main()
