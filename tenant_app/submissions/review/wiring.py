"""Adds the routes and declarations of `submissions.review` to the application."""

from flask import Flask

from tenant_app.recordkeeping.trash import trash
from tenant_app.submissions.review import api, archive_and_trash, second_look, views


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(views.blueprint)
    app.before_request(second_look.note_request_time)

    trash.register(archive_and_trash.TRASH_KIND)
