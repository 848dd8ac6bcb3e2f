"""Keeps the released names through which packages were added to the application."""

from tenant_app.core import data_inventory
from tenant_app.core.db.database import Base

_BLUEPRINTS = """
    core.api core.assets core.health accounts.views accounts.profile_views tenants.api tenants.views
    tenants.member_views tenants.invitation_views tenants.role_views tenants.start_views plans.views
    organizing.views trash.views importing.views forms.api forms.views submissions.api submissions.views
    review.api review.views inbox.api inbox.views summary.api summary.views exports.api exports.views
    notices.api notices.views webhooks.api webhooks.views routines.api routines.views
    routines.task_views shifts.api shifts.views records.api records.views records.approval_views
    records.template_parts manual.views actions.api actions.views dashboards.api dashboards.views
    binder.api binder.views documents.api documents.views documents.editor_views documents.version_views
    documents.variable_views documents.layout_views rollout.api rollout.document_views rollout.views
    starters.api starters.views starters.document_views builder.views builder.alert_views
    builder.field_views builder.version_views builder.preview_views builder.translation_views
    builder.transfer_views filling.views filling.turn_views filling.offline_views public.api
    public.views public.sharing_views asking.api asking.views asking.personal_views tablets.views
    tablets.device_views assistant.api assistant.views assistant.builder_views testimonials.api
    testimonials.views testimonials.guest_views widgets.api widgets.views widgets.embed_views
    privacy.api privacy.views privacy.submission_views privacy.person_views privacy.bundle_views
    privacy.leaving_views changelog.views help.views onboarding.views onboarding.sign_up_views
    console.views console.variable_views
"""
_LISTENERS = """
    accounts tenants audit trash importing plans directory forms submissions summary exports notices
    webhooks routines actions shifts records manual dashboards binder documents starters public asking
    assistant testimonials privacy onboarding inbox builder
"""
BLUEPRINTS = tuple(_BLUEPRINTS.split())
"""The released names of the modules that have routes."""
LISTENERS = tuple(_LISTENERS.split())
"""The released names of the packages that have a `listeners` module."""


def free(*models: type[Base]) -> None:
    data_inventory.register(*data_inventory.without_personal_data(*models))


def only_credits(*models: type[Base]) -> None:
    data_inventory.register(*data_inventory.with_user_references(*models))
