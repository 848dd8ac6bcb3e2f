import datetime as dt
import enum
import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import array
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.accounts.models import User
from tenant_app.core.database import Base, Record, now
from tenant_app.core.scope import Tenanted, referable, refers
from tenant_app.definition.answers import Questionnaire
from tenant_app.directory.models import Person
from tenant_app.forms import versions
from tenant_app.forms.models import Form, FormVersion
from tenant_app.tenants.models import Workspace


class Status(enum.StrEnum):
    DRAFT = "draft"
    SUBMITTED = "submitted"


class Submission(Tenanted, Record):
    __tablename__ = "submissions"
    __table_args__ = (
        referable(),
        refers("workspace_id", "workspaces"),
        refers("form_id", "forms"),
        refers("version_id", "form_versions"),
        refers("subject_id", "people"),
        sa.UniqueConstraint(
            "author_id",
            "form_id",
            "workspace_id",
            "idempotency_key",
            name="submitted_once",
            postgresql_nulls_not_distinct=True,
        ),
        sa.Index("submissions_of_form", "form_id", "submitted_at", "id"),
        sa.Index("submissions_of_author", "author_id", "workspace_id", "updated_at", "id"),
    )

    workspace_id: Mapped[uuid.UUID]
    """Where it was filled, which for a head-office form is not where the form belongs."""
    form_id: Mapped[uuid.UUID]
    version_id: Mapped[uuid.UUID]
    author_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    """None for a visitor who came by a public link."""
    subject_id: Mapped[uuid.UUID | None] = mapped_column(index=True)
    """The person whom it is about."""
    tested_as: Mapped[str | None]
    """For a test, the role that was tried. Tests are left out of lists, counts and retention."""
    idempotency_key: Mapped[str]
    status: Mapped[Status] = mapped_column(default=Status.DRAFT)
    answers: Mapped[dict[str, Any]] = mapped_column(default=dict)
    unread: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """In a draft, what was typed and is not yet an answer, such as half a phone number."""
    failed_keys: Mapped[list[str]] = mapped_column(default=list)
    erased_keys: Mapped[list[str]] = mapped_column(default=list)
    updated_at: Mapped[dt.datetime] = mapped_column(default=now)
    submitted_at: Mapped[dt.datetime | None]
    device_time: Mapped[dt.datetime | None]
    """When Submit was pressed, by the device's own clock. It may have waited for a network since."""
    anonymized_at: Mapped[dt.datetime | None]

    author: Mapped[User | None] = relationship()
    subject: Mapped[Person | None] = relationship(primaryjoin="foreign(Submission.subject_id) == Person.id")
    workspace: Mapped[Workspace] = relationship(
        primaryjoin="foreign(Submission.workspace_id) == Workspace.id"
    )
    form: Mapped[Form] = relationship(primaryjoin="foreign(Submission.form_id) == Form.id")
    version: Mapped[FormVersion] = relationship(
        primaryjoin="foreign(Submission.version_id) == FormVersion.id"
    )

    @property
    def is_draft(self) -> bool:
        return self.status is Status.DRAFT

    @property
    def questionnaire(self) -> Questionnaire:
        return versions.questionnaire(self.version_id)


IS_REAL = Submission.tested_as.is_(None)
IS_RESULT = sa.and_(IS_REAL, Submission.status == Status.SUBMITTED)


class Attachment(Tenanted, Record):
    __tablename__ = "attachments"
    __table_args__ = (refers("submission_id", "submissions", "CASCADE"),)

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


class Signature(Tenanted, Record):
    """The evidence for one signature: see `signatures.py`. `created_at` is when the server took it."""

    __tablename__ = "signatures"
    __table_args__ = (refers("submission_id", "submissions", "CASCADE"),)

    submission_id: Mapped[uuid.UUID] = mapped_column(index=True)
    key: Mapped[str]
    signer: Mapped[str | None]
    identified_by: Mapped[str]
    address: Mapped[str | None]
    consent: Mapped[str]
    salts: Mapped[dict[str, Any]]
    digests: Mapped[dict[str, Any]]
    seal: Mapped[str]
    voided_at: Mapped[dt.datetime | None]
    mismatch_at: Mapped[dt.datetime | None]


class Claim(Tenanted, Base):
    """An answer that no other submission to the form may have. The primary key is what refuses a second."""

    __tablename__ = "claims"
    __table_args__ = (refers("submission_id", "submissions", "CASCADE"),)

    form_id: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(primary_key=True)
    submission_id: Mapped[uuid.UUID] = mapped_column(index=True)


class IndexedAnswer(Tenanted, Base):
    """One value of a filterable answer. Unlike JSONB, these types can use an index under a policy."""

    __tablename__ = "answer_index"
    __table_args__ = (refers("submission_id", "submissions", "CASCADE"),)

    submission_id: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    text: Mapped[str | None]
    number: Mapped[float | None] = mapped_column(sa.Double)
    day: Mapped[dt.date | None]


def overdue(form_id: uuid.UUID, personal_keys: list[str], days: int | None) -> sa.ColumnElement[bool]:
    """Whether a submission still holds personal answers `days` after its submit, or a draft's last change."""
    if not days or not personal_keys:
        return sa.false()
    keys = array(personal_keys, type_=sa.Text)
    return sa.and_(
        Submission.form_id == form_id,
        IS_REAL,
        sa.func.coalesce(Submission.submitted_at, Submission.updated_at) < now() - dt.timedelta(days=days),
        sa.or_(Submission.answers.has_any(keys), Submission.unread.has_any(keys)),
    )


class RenderStatus(enum.StrEnum):
    WAITING = "waiting"
    READY = "ready"
    FAILED = "failed"


class Render(Tenanted, Record):
    """One request for a submission's PDF. It and its file last for minutes."""

    __tablename__ = "renders"
    __table_args__ = (refers("submission_id", "submissions", "CASCADE"),)

    submission_id: Mapped[uuid.UUID] = mapped_column(index=True)
    requested_by_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"))
    language: Mapped[str]
    withheld_keys: Mapped[list[str]] = mapped_column(server_default="{}")
    """The fields that whoever asked for it may not read."""
    status: Mapped[RenderStatus] = mapped_column(default=RenderStatus.WAITING)

    submission: Mapped[Submission] = relationship(
        primaryjoin="foreign(Render.submission_id) == Submission.id"
    )

    @property
    def file_key(self) -> str:
        return f"renders/{self.id}.pdf"
