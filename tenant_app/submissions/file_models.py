"""Define the tables of a submission's uploaded files, signatures and requested PDFs."""

import datetime as dt
import uuid
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.core.db.database import Audited, Record
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key
from tenant_app.core.pdf.pdf_jobs import PdfJob

if TYPE_CHECKING:
    from tenant_app.submissions.models import Submission


class Attachment(Tenanted, Record):
    """One file that was uploaded to the question with this `key`. Its bytes are in the file store."""

    __tablename__ = "attachments"
    __table_args__ = (tenant_foreign_key("submission_id", "submissions", "CASCADE"),)

    submission_id: Mapped[uuid.UUID] = mapped_column(index=True)
    key: Mapped[str]
    name: Mapped[str]
    type: Mapped[str]
    size: Mapped[int]
    sha256: Mapped[str]

    @property
    def file_key(self) -> str:
        return f"attachments/{self.id}"

    @property
    def thumbnail_key(self) -> str:
        return f"thumbnails/{self.id}.jpg"


class Signature(Tenanted, Audited):
    """The evidence for one signature: see `signatures.py`. `created_at` is when the server took it."""

    __tablename__ = "signatures"
    __table_args__ = (tenant_foreign_key("submission_id", "submissions", "CASCADE"),)

    submission_id: Mapped[uuid.UUID] = mapped_column(index=True)
    key: Mapped[str]
    signer: Mapped[str | None]
    identified_by: Mapped[str]
    address: Mapped[str | None]
    consent: Mapped[str]
    salts: Mapped[dict[str, Any]]
    digests: Mapped[dict[str, Any]]
    seal: Mapped[str]
    covers: Mapped[list[str] | None]
    """The fields of its own section, and of those above it that had been sent. None for the whole form."""
    signed_at: Mapped[dt.datetime | None]
    """When Submit was pressed, if that was well before it arrived. The seal covers it where it is set."""
    voided_at: Mapped[dt.datetime | None]
    mismatch_at: Mapped[dt.datetime | None]


class Render(PdfJob):
    """One request for a submission's PDF."""

    __tablename__ = "renders"
    __table_args__ = (tenant_foreign_key("submission_id", "submissions", "CASCADE"),)

    submission_id: Mapped[uuid.UUID] = mapped_column(index=True)
    language: Mapped[str]
    withheld_keys: Mapped[list[str]] = mapped_column(server_default="{}")
    """The fields that whoever asked for it may not read."""
    standard: Mapped[bool] = mapped_column(server_default=sa.false())
    """Whether to pass over the form's print layout."""

    submission: Mapped["Submission"] = relationship(
        primaryjoin="foreign(Render.submission_id) == Submission.id"
    )
