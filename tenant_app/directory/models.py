import uuid

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.database import Trashable
from tenant_app.core.scope import Tenanted, referable, refers


class Person(Tenanted, Trashable):
    """An employee or an applicant. Linked to a user, they can read the submissions about them."""

    __tablename__ = "people"
    __table_args__ = (
        referable(),
        refers("workspace_id", "workspaces", "CASCADE"),
        sa.UniqueConstraint("workspace_id", "user_id"),
    )

    name: Mapped[str]
    email: Mapped[str] = mapped_column(default="")
    phone: Mapped[str] = mapped_column(default="")
    user_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"), index=True)
