import sqlalchemy as sa
from sqlalchemy.orm import Mapped

from tenant_app.core.database import Base
from tenant_app.core.scope import Tenanted


class Usage(Tenanted, Base):
    """Only triggers write it. A migration adds one with `CALL meter(...)`."""

    __tablename__ = "usage"
    __table_args__ = (sa.PrimaryKeyConstraint("tenant_id", "resource"),)

    resource: Mapped[str]
    used: Mapped[int]
