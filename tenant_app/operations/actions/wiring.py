"""Adds the routes, listeners, hooks and declarations of `operations.actions` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.operations.actions import action_triggers, api, listeners, personal_data, views
from tenant_app.submissions.writing import failure_log, submit_steps


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(views.blueprint)
    listeners.subscriptions.register()

    submit_steps.ON_FIRST_SENT.add(listeners.open_missing_actions)
    failure_log.ON_RAISED.add(listeners.open_actions, listeners.post_notices)
    failure_log.ON_WITHDRAWN.add(action_triggers.undo_for_typo)

    data_inventory.register(*personal_data.DECLARATIONS)
