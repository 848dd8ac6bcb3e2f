"""The outcomes of requests are kept, so that a repeat acts only once."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    keep_outcomes()
    for_reviews()
    for_editors()
    for_translations()
    for_claims()
    for_paper()
    for_erasure()
    for_builder()
    for_guests()


def keep_outcomes() -> None:
    op.create_table(
        "request_outcomes",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("sealed", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("request_outcomes_pk")),
    )
    op.execute("CALL protect('request_outcomes', 'SELECT', 'false')")


def for_reviews() -> None:
    """Reserved for reviews."""


def for_editors() -> None:
    """Reserved for editors."""


def for_translations() -> None:
    """Reserved for translations."""


def for_claims() -> None:
    """Reserved for claims."""


def for_paper() -> None:
    """Reserved for paper."""


def for_erasure() -> None:
    """Reserved for erasure."""


def for_builder() -> None:
    """Reserved for builder."""


def for_guests() -> None:
    """Reserved for guests."""
