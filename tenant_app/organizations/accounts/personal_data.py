"""Declare the account tables in the inventory of personal data."""

from tenant_app.accounts.models import ApiToken, BrowserSession, Identity, SignInLink, User
from tenant_app.core import inventory
from tenant_app.core.inventory import Holding
from tenant_app.definition.messages import Message

_ACCOUNTS = Message("Members’ accounts: name, e-mail address, linked accounts, devices and API tokens.")

# These rows belong to no tenant. Users export their own, and they are deleted when no tenant refers to the
# user.
inventory.register(
    Holding(User, _ACCOUNTS),
    Holding(Identity, _ACCOUNTS),
    Holding(BrowserSession, _ACCOUNTS, secret=("id",)),
    Holding(SignInLink, _ACCOUNTS, secret=("id",)),
    Holding(ApiToken, _ACCOUNTS, secret=("digest",)),
)
