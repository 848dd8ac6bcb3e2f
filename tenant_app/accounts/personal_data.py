from tenant_app.accounts.models import ApiToken, BrowserSession, Identity, SignInLink, User
from tenant_app.core import inventory
from tenant_app.core.inventory import Holding
from tenant_app.definition.messages import Message

_ACCOUNTS = Message("Members’ accounts: name, e-mail address, linked accounts, devices and API tokens.")

# These belong to no tenant. Their owner exports them, and they go when no tenant has any use for the user.
inventory.register(
    Holding(User, _ACCOUNTS),
    Holding(Identity, _ACCOUNTS),
    Holding(BrowserSession, _ACCOUNTS, secret=("id",)),
    Holding(SignInLink, _ACCOUNTS, secret=("id",)),
    Holding(ApiToken, _ACCOUNTS, secret=("digest",)),
)
