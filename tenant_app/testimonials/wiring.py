"""Adds the routes, listeners, hooks, declarations and subpackages of `testimonials` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.filling import page_submits
from tenant_app.filling.public import public_access
from tenant_app.organizations.plans import plan_limits
from tenant_app.organizations.tenants import capabilities
from tenant_app.recordkeeping.imports import import_targets
from tenant_app.recordkeeping.trash import purge, trash
from tenant_app.submissions.review import decisions
from tenant_app.submissions.writing import submit_steps
from tenant_app.testimonials import (
    api,
    guest_quotes,
    guest_views,
    listeners,
    moderation,
    personal_data,
    testimonial_import,
    views,
)
from tenant_app.testimonials.widgets import wiring as widgets_wiring


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(guest_views.blueprint)
    app.register_blueprint(views.blueprint)
    listeners.subscriptions.register()

    submit_steps.ON_FIRST_SENT.add(guest_quotes.create_from_submission)
    decisions.ON_DECISION.add(moderation.follow_review)
    public_access.NEXT_STEPS.add("testimonial", guest_quotes.path_to_quote)
    page_submits.RECEIPT_ENDPOINTS.add("testimonial", "testimonials.own_quote")
    import_targets.TARGET_FACTORIES.add("testimonials", testimonial_import.open_target)

    data_inventory.register(*personal_data.DECLARATIONS)
    capabilities.register("testimonials", moderation.RECORD_KIND)
    trash.register(moderation.TRASH_KIND)
    plan_limits.register(moderation.PLAN_LIMIT)
    purge.keep(personal_data.KEEP_IN_TRASH)
    purge.before_deleting(personal_data.BEFORE_PURGE)

    widgets_wiring.register(app)
