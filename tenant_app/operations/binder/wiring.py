"""Adds the routes and hooks of `operations.binder` to the application."""

from flask import Flask

from tenant_app.operations.binder import api, binder_pdf, views
from tenant_app.results.exports import export_jobs
from tenant_app.results.exports.models import Format


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(views.blueprint)

    export_jobs.FILE_WRITERS.add(Format.PDF, binder_pdf.write)
