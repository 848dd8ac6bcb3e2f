"""Adds the routes, listeners, hooks, declarations and subpackages of `submissions` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.directory import duplicate_people
from tenant_app.forms import publishing
from tenant_app.recordkeeping.trash import purge
from tenant_app.submissions import api, listeners, personal_data, views
from tenant_app.submissions.erasure import legal_holds
from tenant_app.submissions.review import wiring as review_wiring


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(views.blueprint)
    listeners.subscriptions.register()

    publishing.ON_POLICY_CHANGE.add(listeners.follow_policy)
    duplicate_people.ON_MERGE.add(legal_holds.move_to_merged_person)

    data_inventory.register(*personal_data.DECLARATIONS)
    purge.keep(personal_data.KEEP_IN_TRASH)
    purge.before_deleting(personal_data.BEFORE_PURGE)

    review_wiring.register(app)
