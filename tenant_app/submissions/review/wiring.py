"""Adds the routes and declarations of `submissions.review` to the application."""

from flask import Flask

from tenant_app.recordkeeping.trash import trash
from tenant_app.submissions.review import api, archive_and_trash, views


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(views.blueprint)

    trash.register(archive_and_trash.TRASH_KIND)
