"""Adds the routes and declarations of `recordkeeping.trash` to the application."""

from flask import Flask

from tenant_app.core.refusals import NotFound
from tenant_app.recordkeeping.trash import earlier_moves, purge, tenant_kinds, trash, views


def register(app: Flask) -> None:
    app.register_blueprint(views.blueprint)
    app.register_error_handler(NotFound, earlier_moves.explain_not_found)

    trash.register(tenant_kinds.MEMBERSHIP_TRASH_KIND)
    trash.register(tenant_kinds.CUSTOM_ROLE_TRASH_KIND)
    purge.keep(tenant_kinds.KEEP_IN_TRASH)
