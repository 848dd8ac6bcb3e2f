"""Adds the routes, hooks and declarations of `library.starters` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.core.db import migrator
from tenant_app.library.starters import (
    api,
    built_in_starters,
    document_views,
    own_starters,
    personal_data,
    views,
)
from tenant_app.recordkeeping.trash import trash


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(document_views.blueprint)
    app.register_blueprint(views.blueprint)

    migrator.AFTER_UPGRADE.add(built_in_starters.install)

    data_inventory.register(*personal_data.DECLARATIONS)
    trash.register(own_starters.TRASH_KIND)
