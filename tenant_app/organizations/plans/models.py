"""Define the table that counts what each tenant has. `Plan` itself is in `tenants/models.py`."""

import sqlalchemy as sa
from sqlalchemy.orm import Mapped

from tenant_app.core.db.database import Base
from tenant_app.core.db.scope import Tenanted


class Usage(Tenanted, Base):
    """Counts one resource of one tenant.

    Only triggers write it, which a migration adds by `CALL meter(...)`.
    """

    __tablename__ = "usage"
    __table_args__ = (sa.PrimaryKeyConstraint("tenant_id", "resource"),)

    resource: Mapped[str]
    used: Mapped[int]
