"""Adds the routes, listeners, hooks and declarations of `admin.privacy` to the application."""

from flask import Flask

from tenant_app.admin.privacy import (
    api,
    data_export_views,
    data_exports,
    listeners,
    person_views,
    personal_data,
    subject_cleanup,
    submission_views,
    tenant_deletion_views,
    views,
)
from tenant_app.core import data_inventory
from tenant_app.core.db import migrator
from tenant_app.results.exports import export_jobs
from tenant_app.results.exports.models import Format


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(data_export_views.blueprint)
    app.register_blueprint(person_views.blueprint)
    app.register_blueprint(submission_views.blueprint)
    app.register_blueprint(tenant_deletion_views.blueprint)
    app.register_blueprint(views.blueprint)
    listeners.subscriptions.register()
    migrator.AFTER_UPGRADE.add(subject_cleanup.in_every_tenant)

    for bundle, permission in data_exports.BUNDLE_PERMISSIONS.items():
        export_jobs.BUNDLE_PERMISSIONS.add(bundle, permission)
    export_jobs.FILE_WRITERS.add(Format.ZIP, data_exports.write_zip)

    data_inventory.register(*personal_data.DECLARATIONS)
