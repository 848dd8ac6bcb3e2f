"""Make and check the set-up link that a new installation prints for its first owner.

The link works for a day, and only while there is no organization.
"""

from itsdangerous import BadData, URLSafeTimedSerializer

from tenant_app.core.db import scope
from tenant_app.core.refusals import Gone
from tenant_app.core.settings import settings
from tenant_app.core.web.site_urls import external_url
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants import tenancy

LIFETIME_SECONDS = 86_400


def _signer() -> URLSafeTimedSerializer:
    return URLSafeTimedSerializer(settings().secret_key or "", salt="first-owner")


def link() -> str | None:
    """Return a set-up link, or None if an organization exists."""
    return (
        None if tenancy.all_tenant_ids() else external_url("sign_up.set_up", token=_signer().dumps("set up"))
    )


def check(token: str) -> None:
    """Raise `Gone` unless the token may create the first organization."""
    try:
        _signer().loads(token, max_age=LIFETIME_SECONDS)
    except BadData:
        raise Gone(Message("This link has expired. Restart Sidework to get a new one.")) from None
    # Two uses at once take turns on this lock, so the second sees the organization that the first made.
    with scope.within(tenant_id=scope.SYSTEM_TENANT):
        tenancy.lock_tenant()
    if tenancy.all_tenant_ids():
        raise Gone(Message("Sidework is already set up. Sign in instead."))
