"""Declare that the manual holds no personal data, and which folder of the file store it uses."""

from tenant_app.core import inventory
from tenant_app.core.inventory import Holding
from tenant_app.manual.models import Article

inventory.register(Holding(Article, is_free=True, folders=("articles",)))
