"""Define the tables that are derived from answers, to refuse repeats, to filter and to search."""

import datetime as dt
import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import TSVECTOR
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.db.database import Base
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key


class UniqueAnswerClaim(Tenanted, Base):
    """An answer that no other submission to the form may have. The primary key is what refuses a second."""

    __tablename__ = "claims"
    __table_args__ = (tenant_foreign_key("submission_id", "submissions", "CASCADE"),)

    form_id: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(primary_key=True)
    submission_id: Mapped[uuid.UUID] = mapped_column(index=True)


class IndexedAnswer(Tenanted, Base):
    """One value of a filterable answer.

    Unlike JSONB, these types can use an index under row-level security.
    """

    __tablename__ = "answer_index"
    __table_args__ = (
        tenant_foreign_key("submission_id", "submissions", "CASCADE"),
        sa.Index("answers_by_text", "tenant_id", "key", "start", postgresql_where="start IS NOT NULL"),
        sa.Index("answers_by_number", "tenant_id", "key", "number", postgresql_where="number IS NOT NULL"),
        sa.Index("answers_by_day", "tenant_id", "key", "day", postgresql_where="day IS NOT NULL"),
    )

    submission_id: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    text: Mapped[str | None]
    start: Mapped[str | None]
    """The beginning of `text`, all of which can be too long for an index."""
    number: Mapped[float | None] = mapped_column(sa.Double)
    day: Mapped[dt.date | None]


class SearchText(Tenanted, Base):
    """A submission's words, for full-text search: see `reading/text_search.py`."""

    __tablename__ = "search_texts"
    __table_args__ = (
        tenant_foreign_key("submission_id", "submissions", "CASCADE"),
        sa.Index("search_texts_by_word", "lexemes", postgresql_using="gin"),
        sa.Index(None, "tenant_id"),
    )

    submission_id: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    words: Mapped[dict[str, Any]]
    lexemes: Mapped[str] = mapped_column(TSVECTOR)


class IndexBackfill(Tenanted, Base):
    """How far a job has come in indexing a form's earlier submissions."""

    __tablename__ = "backfills"
    __table_args__ = (tenant_foreign_key("form_id", "forms", "CASCADE"),)

    form_id: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    after_id: Mapped[uuid.UUID]
    done: Mapped[int]
    total: Mapped[int]
