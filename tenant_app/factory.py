"""Puts the areas together into one application."""

import atexit
import importlib
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import sqlalchemy as sa
from flask import Flask, has_app_context
from htmx_flask import Htmx
from jinja2 import ChoiceLoader, FileSystemLoader, StrictUndefined

from tenant_app.core import authorization, files, formats, jobs, language, logs, request_log, resource_paths
from tenant_app.core.db import database, insert_batches, migrator, scope
from tenant_app.core.embedded import data_folder, servers
from tenant_app.core.pdf import typesetting
from tenant_app.core.settings import Settings
from tenant_app.core.settings import settings as current_settings
from tenant_app.core.web import api, error_pages, hardening, icons, qr_codes
from tenant_app.core.web.application import Application
from tenant_app.definition import audiences, limits, plugins, text
from tenant_app.definition.quantities import numbers
from tenant_app.organizations.accounts import oidc, sessions
from tenant_app.organizations.tenants import guard, roles

BLUEPRINTS = (
    "core.api",
    "core.assets",
    "core.health",
    "accounts.views",
    "accounts.profile_views",
    "tenants.api",
    "tenants.views",
    "tenants.member_views",
    "tenants.invitation_views",
    "tenants.role_views",
    "tenants.start_views",
    "plans.views",
    "organizing.views",
    "trash.views",
    "importing.views",
    "forms.api",
    "forms.views",
    "submissions.api",
    "submissions.views",
    "review.api",
    "review.views",
    "inbox.api",
    "inbox.views",
    "summary.api",
    "summary.views",
    "exports.api",
    "exports.views",
    "notices.api",
    "notices.views",
    "webhooks.api",
    "webhooks.views",
    "routines.api",
    "routines.views",
    "routines.task_views",
    "shifts.api",
    "shifts.views",
    "records.api",
    "records.views",
    "records.approval_views",
    "records.template_parts",
    "manual.views",
    "actions.api",
    "actions.views",
    "dashboards.api",
    "dashboards.views",
    "binder.api",
    "binder.views",
    "documents.api",
    "documents.views",
    "documents.editor_views",
    "documents.version_views",
    "documents.variable_views",
    "documents.layout_views",
    "rollout.api",
    "rollout.document_views",
    "rollout.views",
    "starters.api",
    "starters.views",
    "starters.document_views",
    "builder.views",
    "builder.alert_views",
    "builder.field_views",
    "builder.version_views",
    "builder.preview_views",
    "builder.translation_views",
    "builder.transfer_views",
    "filling.views",
    "filling.turn_views",
    "filling.offline_views",
    "public.api",
    "public.views",
    "public.sharing_views",
    "asking.api",
    "asking.views",
    "asking.personal_views",
    "tablets.views",
    "tablets.device_views",
    "assistant.api",
    "assistant.views",
    "assistant.builder_views",
    "testimonials.api",
    "testimonials.views",
    "testimonials.guest_views",
    "widgets.api",
    "widgets.views",
    "widgets.embed_views",
    "privacy.api",
    "privacy.views",
    "privacy.submission_views",
    "privacy.person_views",
    "privacy.bundle_views",
    "privacy.leaving_views",
    "changelog.views",
    "help.views",
    "onboarding.views",
    "onboarding.sign_up_views",
    "console.views",
    "console.variable_views",
)
LISTENERS = (
    "accounts",
    "tenants",
    "audit",
    "trash",
    "importing",
    "plans",
    "directory",
    "forms",
    "submissions",
    "summary",
    "exports",
    "notices",
    "webhooks",
    "routines",
    "actions",
    "shifts",
    "records",
    "manual",
    "dashboards",
    "binder",
    "documents",
    "starters",
    "public",
    "asking",
    "assistant",
    "testimonials",
    "privacy",
    "onboarding",
    "inbox",
    "builder",
)


def build(settings: Settings) -> Flask:
    """The settings must be complete: see `connected`."""
    assert settings.database_url
    assert settings.redis_url
    app = Application("tenant_app", template_folder=resource_paths.TEMPLATES, static_folder=None)
    app.extensions["settings"] = settings
    app.json.sort_keys = False  # type: ignore[attr-defined]
    limits.configure(settings.limits)
    plugins.load()
    logs.keep_answers_out()
    audiences.find_custom_roles_with(lambda: roles.names() if has_app_context() else {})

    Htmx(app)
    request_log.init_app(app)
    hardening.init_app(app, settings)
    files.init_app(app)
    database.init_app(app, settings.database_url)
    insert_batches.init_app(app)
    scope.init_app(app)
    migrator.init_app(app)
    jobs.init_app(app, settings.redis_url)
    language.init_app(app)
    error_pages.init_app(app)
    sessions.init_app(app)
    oidc.init_app(app, settings)
    _set_up_templates(app)

    # In this order: an outsider learns nothing from how their token or body is refused.
    guard.init_app(app)
    app.before_request(hardening.check_csrf)
    app.before_request(api.check_request_body)

    for name in (*BLUEPRINTS, *(["demo.views"] if settings.demo else [])):
        module = importlib.import_module(f"tenant_app.{name}")
        for blueprint in getattr(module, "blueprints", None) or [module.blueprint]:
            app.register_blueprint(blueprint)
    for area in LISTENERS:
        importlib.import_module(f"tenant_app.{area}.listeners")
    for declaration in sorted(Path(__file__).parent.glob("*/personal_data.py")):
        importlib.import_module(f"tenant_app.{declaration.parent.name}.personal_data")
    authorization.check_routes(app)
    return app


def _set_up_templates(app: Flask) -> None:
    environment = app.jinja_env
    assert environment.loader
    environment.loader = ChoiceLoader([environment.loader, FileSystemLoader(plugins.template_folders())])
    environment.undefined = StrictUndefined
    environment.trim_blocks = environment.lstrip_blocks = True
    environment.globals.update(
        icon=icons.icon, qr_code=qr_codes.qr_code, operator_settings=current_settings, typesetting=typesetting
    )
    environment.filters.update(
        day=formats.day,
        moment=formats.moment,
        clock=formats.clock,
        weekday=formats.weekday,
        short_day=formats.short_day,
        month=formats.month,
        money=formats.money,
        here=lambda instant: formats.moment(guard.access().workspace.local(instant)),
        words=lambda written: text.pick(written, language.preferred()),
        number=lambda value: (
            "" if value is None else numbers.write_number(value, text.locale_of(language.preferred()))
        ),
    )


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
    """Raises `TooNew`. A part may start before its database does, and `/readyz` then has the last word."""
    with suppress(sa.exc.OperationalError):
        migrator.refuse_newer()
    if migrate:
        migrator.upgrade()
    database.db.engine.dispose()  # Workers are forked from here, and must not share a connection.


def from_environment() -> Flask:
    """For a WSGI server of the operator's choosing. Embedded servers last as long as this process."""
    stack, owner = ExitStack(), os.getpid()
    settings, running = stack.enter_context(connected(Settings(demo=False), share=True))
    atexit.register(lambda: stack.close() if os.getpid() == owner else None)
    logs.to_standard_error(settings)
    app = build(settings)
    with app.app_context():
        settle_database(migrate=bool(running.children))
    return app
