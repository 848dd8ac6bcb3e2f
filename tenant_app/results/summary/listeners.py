"""Runs the nightly job that anonymizes the records of who opened a form without submitting it."""

from tenant_app.core.events import Subscriptions
from tenant_app.organizations.tenants.listeners import TENANT_NIGHT
from tenant_app.results.summary import abandoned_visits

subscriptions = Subscriptions()


@subscriptions.on(TENANT_NIGHT, name="forget_who_looked")
def forget_who_looked() -> None:
    abandoned_visits.anonymize_old_visits()
