"""Runs the nightly job that anonymizes the records of who opened a form without submitting it."""

from tenant_app.summary import openings
from tenant_app.tenants.listeners import TENANT_NIGHT


@TENANT_NIGHT.listener(name="forget_who_looked")
def forget_who_looked() -> None:
    openings.forget_who()
