import datetime as dt
import uuid

from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.database import Base
from tenant_app.core.scope import Tenanted, refers


class Look(Tenanted, Base):
    """Someone opened a form that day, and has not submitted it."""

    __tablename__ = "looks"
    __table_args__ = (refers("form_id", "forms", "CASCADE"), refers("workspace_id", "workspaces", "CASCADE"))

    form_id: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    workspace_id: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    day: Mapped[dt.date] = mapped_column(primary_key=True)
    token: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    """A keyed digest of the user or the address, until it is replaced by a random one."""
