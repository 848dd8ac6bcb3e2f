from tenant_app.core import migrating
from tenant_app.starters import shipping

migrating.AFTERWARDS.append(shipping.install)
