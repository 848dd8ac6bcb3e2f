"""Builds the application: it finds the servers, and has each package's `wiring.register` add its part."""

import atexit
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import sqlalchemy as sa
from flask import Flask

from tenant_app.admin import wiring as admin_wiring
from tenant_app.assistant import wiring as assistant_wiring
from tenant_app.builder import wiring as builder_wiring
from tenant_app.cli.demo import wiring as demo_wiring
from tenant_app.core import authorization, logs, resource_paths
from tenant_app.core import wiring as core_wiring
from tenant_app.core.db import database, migrator
from tenant_app.core.embedded import data_folder, servers
from tenant_app.core.settings import Settings
from tenant_app.core.web.application import Application
from tenant_app.definition import limits, plugins
from tenant_app.directory import wiring as directory_wiring
from tenant_app.documents import wiring as documents_wiring
from tenant_app.filling import wiring as filling_wiring
from tenant_app.forms import wiring as forms_wiring
from tenant_app.library import wiring as library_wiring
from tenant_app.notifications import wiring as notifications_wiring
from tenant_app.operations import wiring as operations_wiring
from tenant_app.organizations import wiring as organizations_wiring
from tenant_app.recordkeeping import wiring as recordkeeping_wiring
from tenant_app.results import wiring as results_wiring
from tenant_app.submissions import wiring as submissions_wiring
from tenant_app.testimonials import wiring as testimonials_wiring

_PACKAGES = (
    core_wiring,
    organizations_wiring,
    recordkeeping_wiring,
    directory_wiring,
    forms_wiring,
    submissions_wiring,
    notifications_wiring,
    results_wiring,
    operations_wiring,
    filling_wiring,
    builder_wiring,
    documents_wiring,
    assistant_wiring,
    testimonials_wiring,
    library_wiring,
    admin_wiring,
)
"""Lowest first. Hooks, and whatever runs before a request, are called in this order."""


def build(settings: Settings, *, routes: bool = True) -> Flask:
    """Make the application from settings that name a database and a queue, as those from `connected` do.

    Without `routes` it is quicker to make, but can neither answer a request nor build an address.
    """
    app = Application("tenant_app", template_folder=resource_paths.TEMPLATES, static_folder=None)
    app.extensions["settings"], app.has_routes = settings, routes
    limits.configure(settings.limits)
    plugins.load()
    for package in _PACKAGES:
        package.register(app)
    if settings.demo:
        demo_wiring.register(app)
    authorization.check_routes(app)
    return app


@contextmanager
def connected(settings: Settings, *, share: bool = False) -> Iterator[tuple[Settings, servers.Servers]]:
    """Complete the settings from the data folder, starting its servers for the block if they are needed.

    With `share`, other commands on the same folder use what this process has started.
    """
    data = data_folder.DataFolder.create(settings.data_dir or data_folder.default_path(demo=settings.demo))
    with ExitStack() as stack:
        running = stack.enter_context(servers.provide(data, settings.database_url, settings.redis_url))
        found = {"secret_key": settings.secret_key or running.facts.get("secret_key") or data.secret_key()}
        unset = {name: value for name, value in running.facts.items() if not getattr(settings, name)}
        settings = settings.model_copy(update={**unset, **found, "data_dir": data.path})
        if share and running.ours:
            stack.enter_context(data.announcing(settings.model_dump(include=_SHARED)))
        yield settings, running


_SHARED = {"database_url", "redis_url", "secret_key", "base_url", "demo"}


def settle_database(*, migrate: bool) -> None:
    """Check the database's schema, and migrate it if asked. Raise `SchemaTooNew` if a later release made it.

    A process may start before its database does. That is no error here, and `/readyz` reports it.
    """
    with suppress(sa.exc.OperationalError):
        migrator.refuse_newer()
    if migrate:
        migrator.upgrade()
    database.db.engine.dispose()  # Workers are forked from here, and must not share a connection.


def from_environment() -> Flask:
    """Build the application from environment variables, for a WSGI server of the operator's choosing.

    Embedded servers that this starts last as long as the process.
    """
    stack, owner = ExitStack(), os.getpid()
    settings, running = stack.enter_context(connected(Settings(demo=False), share=True))
    # A forked worker inherits this hook, and must not stop its parent's servers when it exits.
    atexit.register(lambda: stack.close() if os.getpid() == owner else None)
    logs.to_standard_error(settings)
    app = build(settings)
    with app.app_context():
        settle_database(migrate=bool(running.children))
    return app
