"""Adds the routes, listeners, hooks and declarations of `results.exports` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.results.exports import api, export_jobs, listeners, personal_data, views
from tenant_app.results.exports.models import Format


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(views.blueprint)
    listeners.subscriptions.register()

    export_jobs.FILE_WRITERS.add(Format.CSV, listeners.write_spreadsheet)
    export_jobs.FILE_WRITERS.add(Format.XLSX, listeners.write_spreadsheet)

    data_inventory.register(*personal_data.DECLARATIONS)
