from tenant_app.core import inventory
from tenant_app.dashboards.models import Hint

inventory.only_credits(Hint)
