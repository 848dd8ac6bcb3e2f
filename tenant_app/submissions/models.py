import datetime as dt
import enum
import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB, array
from sqlalchemy.orm import Mapped, attribute_keyed_dict, mapped_column, relationship

from tenant_app.accounts.models import User
from tenant_app.core.database import Audited, Base, Record, Trashable, now
from tenant_app.core.prints import Job
from tenant_app.core.prints import RenderStatus as RenderStatus
from tenant_app.core.scope import Tenanted, referable, refers
from tenant_app.definition.answers import Questionnaire
from tenant_app.directory.models import Person, Supplier
from tenant_app.forms import versions
from tenant_app.forms.models import Form, FormVersion
from tenant_app.submissions.answer_paths import AnswerPath
from tenant_app.submissions.failure_models import Failure as Failure
from tenant_app.submissions.index_models import Backfill as Backfill
from tenant_app.submissions.index_models import Claim as Claim
from tenant_app.submissions.index_models import IndexedAnswer as IndexedAnswer
from tenant_app.submissions.index_models import SearchText as SearchText
from tenant_app.tenants.models import Workspace

LONGEST_WAIT = dt.timedelta(days=30)
SENT_LATER = dt.timedelta(minutes=2)
"""What arrives this long after it was done is shown with both times."""


def believed(claimed: dt.datetime | None, received: dt.datetime) -> dt.datetime:
    return claimed if claimed and received - LONGEST_WAIT < claimed < received else received


class Status(enum.StrEnum):
    DRAFT = "draft"
    SUBMITTED = "submitted"


class Review(enum.StrEnum):
    PENDING = "pending"
    APPROVED = "approved"
    REJECTED = "rejected"
    CHANGES_REQUESTED = "changes_requested"


class Submission(Tenanted, Trashable):
    __tablename__ = "submissions"
    __table_args__ = (
        referable(),
        refers("workspace_id", "workspaces"),
        refers("form_id", "forms"),
        refers("version_id", "form_versions"),
        refers("subject_id", "people"),
        refers("supplier_id", "suppliers"),
        sa.Index("submissions_of_supplier", "supplier_id", postgresql_where="supplier_id IS NOT NULL"),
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
        sa.Index("submissions_of_workspace", "workspace_id", "submitted_at", "id"),
        sa.Index("submissions_of_tenant", "tenant_id", "submitted_at", "id"),
        sa.Index("submissions_delegated", "delegate_id", postgresql_where="delegate_id IS NOT NULL"),
        sa.Index("submissions_shared", "task_id", postgresql_where="shared"),
        sa.Index("submissions_of_day", "workspace_id", "business_day"),
        sa.Index("submissions_unsent", "workspace_id", "author_id", postgresql_where="submitted_at IS NULL"),
        sa.Index("submissions_sent_back", "workspace_id", postgresql_where="review = 'changes_requested'"),
        sa.Index("submissions_anonymized", "form_id", postgresql_where="anonymized_at IS NOT NULL"),
        sa.Index("submissions_trashed", "tenant_id", "deleted_at", postgresql_where="deleted_at IS NOT NULL"),
    )

    workspace_id: Mapped[uuid.UUID]
    """Where it was filled, which for a head-office form is not where the form belongs."""
    form_id: Mapped[uuid.UUID]
    version_id: Mapped[uuid.UUID]
    author_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    """None for a visitor who came by a public link, and for an anonymous one."""
    anonymous: Mapped[bool] = mapped_column(server_default=sa.false(), default=False)
    delegate_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    """The colleague who has the draft in its author's place, or who finished it."""
    subject_id: Mapped[uuid.UUID | None] = mapped_column(index=True)
    """The person whom it is about."""
    supplier_id: Mapped[uuid.UUID | None]
    by_link: Mapped[bool] = mapped_column(server_default=sa.false(), default=False)
    """Whether its subject fills it in, by a personal link."""
    tied: Mapped[dict[str, Any]] = mapped_column(server_default="{}", default=dict)
    """By key, what became of each answer that is tied to a record: see `writing_back.py`."""
    prefilled: Mapped[dict[str, Any]] = mapped_column(server_default="{}", default=dict)
    """By key, a fingerprint of what a tied question started with, until its answer is written back."""
    consents: Mapped[dict[str, Any]] = mapped_column(server_default="{}", default=dict)
    """By key, the wording that was agreed to, and its version: see `consents.py`."""
    tested_as: Mapped[str | None]
    """For a test, the roles that were tried. Tests are left out of lists, counts and retention."""
    idempotency_key: Mapped[str]
    status: Mapped[Status] = mapped_column(default=Status.DRAFT)
    answers: Mapped[dict[str, Any]] = mapped_column(default=dict)
    unread: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """What was typed and is not yet an answer: half a phone number, or a section or change not yet sent."""
    row_ids: Mapped[dict[str, Any]] = mapped_column(server_default="{}", default=dict)
    """By a table's key, the id of each row of its answer: see `table_rows.py`."""
    writers: Mapped[dict[str, Any]] = mapped_column(server_default="{}", default=dict)
    """By item, the page that last saved it and has not submitted yet: see `merging.py`."""
    failed_keys: Mapped[list[str]] = mapped_column(default=list)
    """The questions whose answers fail as they stand now. What ever failed is in `failure_rows`."""
    erased_keys: Mapped[list[str]] = mapped_column(default=list)
    updated_at: Mapped[dt.datetime] = mapped_column(default=now)
    submitted_at: Mapped[dt.datetime | None]
    """A draft has one too, from when the first of its sections is sent."""
    business_day: Mapped[dt.date | None]
    seconds_taken: Mapped[int | None]
    language: Mapped[str | None]
    review: Mapped[Review | None]
    """None until it is sent to review, or someone decides on it anyway."""
    archived_at: Mapped[dt.datetime | None]
    device_time: Mapped[dt.datetime | None]
    """When Submit was pressed, by the device's own clock. It may have waited for a network since."""
    clock_offset: Mapped[int | None] = mapped_column(sa.BigInteger)
    """How many seconds the device's clock was ahead of the server's, if that was more than a minute."""
    anonymized_at: Mapped[dt.datetime | None]
    score: Mapped[float | None]
    task_id: Mapped[uuid.UUID | None]
    """The task that it was meant for, which may have gone since."""
    shared: Mapped[bool] = mapped_column(server_default=sa.false(), default=False)
    """Whether it is filled item by item, by whoever comes: see `sharing.py`."""
    sample: Mapped[bool] = mapped_column(server_default=sa.false(), default=False)
    """Whether it was made up for the demo."""

    author: Mapped[User | None] = relationship(foreign_keys=[author_id])
    delegate: Mapped[User | None] = relationship(foreign_keys=[delegate_id], viewonly=True)
    stages: Mapped[dict[str, "Stage"]] = relationship(
        primaryjoin="Submission.id == foreign(Stage.submission_id)",
        collection_class=attribute_keyed_dict("key"),
        cascade="all, delete-orphan",
        passive_deletes=True,
    )
    marks: Mapped[list["Mark"]] = relationship(
        primaryjoin="Submission.id == foreign(Mark.submission_id)",
        order_by="(Mark.at.desc(), Mark.by_id)",
        viewonly=True,
    )
    failure_rows: Mapped[list["Failure"]] = relationship(
        primaryjoin="Submission.id == foreign(Failure.submission_id)",
        order_by="(Failure.at, Failure.row, Failure.created_at)",
        viewonly=True,
    )
    subject: Mapped[Person | None] = relationship(primaryjoin="foreign(Submission.subject_id) == Person.id")
    supplier: Mapped[Supplier | None] = relationship(
        primaryjoin="foreign(Submission.supplier_id) == Supplier.id"
    )
    workspace: Mapped[Workspace] = relationship(
        primaryjoin="foreign(Submission.workspace_id) == Workspace.id"
    )
    form: Mapped[Form] = relationship(primaryjoin="foreign(Submission.form_id) == Form.id")
    version: Mapped[FormVersion] = relationship(
        primaryjoin="foreign(Submission.version_id) == FormVersion.id"
    )

    is_new = False
    """Whether this request or job made it."""

    @property
    def is_draft(self) -> bool:
        return self.status is Status.DRAFT

    @property
    def is_on_record(self) -> bool:
        """Whether its answers count, and others may read them: see `IS_ON_RECORD`."""
        return not self.tested_as and (self.submitted_at is not None or bool(self.shared))

    @property
    def questionnaire(self) -> Questionnaire:
        return versions.questionnaire(self.version_id)

    @property
    def is_staged(self) -> bool:
        """Whether it goes section by section. A test is always taken whole."""
        return bool(self.questionnaire.definition.stages) and not self.tested_as

    @property
    def done_at(self) -> dt.datetime:
        """When Submit was pressed, on the server's clock, unless the device's time cannot be believed."""
        assert self.submitted_at
        pressed = self.device_time and self.device_time - dt.timedelta(seconds=self.clock_offset or 0)
        return believed(pressed, self.submitted_at)

    @property
    def about(self) -> Person | Supplier | None:
        return self.subject or self.supplier

    @property
    def has_author(self) -> bool:
        """Whether there is someone to ask for changes."""
        return self.author_id is not None or self.by_link

    @property
    def is_rejected_contract(self) -> bool:
        """Its subject may sign anew."""
        return (
            self.review is Review.REJECTED and self.questionnaire.definition.purpose == "signature_contract"
        )

    @property
    def moved_keys(self) -> set[str]:
        """Of the answers that live on a record, and no longer here."""
        return {key for key, outcome in (self.tied or {}).items() if outcome == "moved"}

    @property
    def subject_user_id(self) -> uuid.UUID | None:
        return self.subject.user_id if self.subject else None


IS_REAL = Submission.tested_as.is_(None)
IS_SENT = sa.and_(IS_REAL, Submission.submitted_at.is_not(None))
"""Submitted in whole or in part, even if it has since gone to the trash."""
IS_BEGUN = sa.and_(Submission.shared, Submission.submitted_at.is_(None))
"""A shared checklist that nobody has submitted. Unlike a private draft, its answers count already."""
IS_ON_RECORD = sa.or_(IS_SENT, IS_BEGUN)
IS_RESULT = sa.and_(IS_REAL, Submission.status == Status.SUBMITTED, Submission.deleted_at.is_(None))


class Stage(Tenanted, Audited):
    """A section of one submission, from when it opens."""

    __tablename__ = "stages"
    __table_args__ = (
        refers("submission_id", "submissions", "CASCADE"),
        sa.UniqueConstraint("submission_id", "key"),
        sa.Index("stages_unsent", "tenant_id", postgresql_where="sent_at IS NULL"),
    )

    submission_id: Mapped[uuid.UUID]
    key: Mapped[str]
    for_subject: Mapped[bool]
    assignee_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"), index=True)
    """The chosen colleague, or the one to whom the subject has delegated it."""
    witness_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"), index=True)
    sent_at: Mapped[dt.datetime | None]
    refused: Mapped[bool] = mapped_column(default=False)
    on_hold: Mapped[bool] = mapped_column(default=False)
    """It was begun or handed to someone, and has been locked again since."""
    review: Mapped[Review | None]

    assignee: Mapped[User | None] = relationship(foreign_keys=[assignee_id], viewonly=True)
    witness: Mapped[User | None] = relationship(foreign_keys=[witness_id], viewonly=True)

    @property
    def is_open(self) -> bool:
        return self.sent_at is None or self.review is Review.CHANGES_REQUESTED


class Mark(Tenanted, Base):
    """One answer that one person gave to one item of a shared checklist. The latest to an item stands."""

    __tablename__ = "marks"
    __table_args__ = (refers("submission_id", "submissions", "CASCADE"),)

    mark_id: Mapped[uuid.UUID] = mapped_column(
        primary_key=True, default=uuid.uuid4, server_default=sa.func.gen_random_uuid()
    )
    submission_id: Mapped[uuid.UUID] = mapped_column(index=True)
    key: Mapped[str]
    row_id: Mapped[str] = mapped_column(server_default="", default="")
    column_key: Mapped[str] = mapped_column(server_default="", default="")
    """With `row_id`, the cell of a table. Both are empty for an answer to a whole question."""
    by_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"), index=True)
    writer: Mapped[str] = mapped_column(server_default="", default="")
    """The page that it came from, since one person may use two devices."""
    answer: Mapped[Any] = mapped_column(JSONB(none_as_null=True), nullable=True)
    """None if they took an answer away."""
    at: Mapped[dt.datetime]
    device_time: Mapped[dt.datetime | None]
    """The same instant by the device's clock, which tells a second sending from a new answer."""

    by: Mapped[User | None] = relationship(viewonly=True, lazy="joined")

    @property
    def path(self) -> AnswerPath:
        return AnswerPath(self.key, self.row_id, self.column_key)


class Act(enum.StrEnum):
    OPENED = "opened"
    SENT = "sent"
    REFUSED = "refused"
    REVISED = "revised"
    PENDING = "pending"
    APPROVED = "approved"
    REJECTED = "rejected"
    CHANGES_REQUESTED = "changes_requested"
    HANDED_OVER = "handed_over"
    TAKEN_BACK = "taken_back"
    WITNESS_ASKED = "witness_asked"
    ARCHIVED = "archived"
    UNARCHIVED = "unarchived"
    TRASHED = "trashed"
    RESTORED = "restored"


class Entry(Tenanted, Record):
    """One thing that was done to a submission, or to one of its sections."""

    __tablename__ = "history"
    __table_args__ = (referable(), refers("submission_id", "submissions", "CASCADE"))

    submission_id: Mapped[uuid.UUID] = mapped_column(index=True)
    act: Mapped[Act]
    section: Mapped[str | None]
    by_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    to_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    note: Mapped[str] = mapped_column(default="")
    changes: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """For a revision: by key, the answer before and after."""
    done_at: Mapped[dt.datetime | None]
    """When it was done on a device, if a write says so. `created_at` is when it reached the server."""

    by: Mapped[User | None] = relationship(foreign_keys=[by_id], viewonly=True)
    to: Mapped[User | None] = relationship(foreign_keys=[to_id], viewonly=True)


class Respondents(Tenanted, Base):
    """Who has answered an anonymous form. A row each could be matched to a submission by its transaction."""

    __tablename__ = "respondents"
    __table_args__ = (refers("form_id", "forms", "CASCADE"),)

    form_id: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    user_ids: Mapped[list[str]]
    """Sorted, so that their order tells nothing."""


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


class Signature(Tenanted, Audited):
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
    covers: Mapped[list[str] | None]
    """The fields of its own section, and of those above it that had been sent. None for the whole form."""
    signed_at: Mapped[dt.datetime | None]
    """When Submit was pressed, if that was well before it arrived. The seal covers it where it is set."""
    voided_at: Mapped[dt.datetime | None]
    mismatch_at: Mapped[dt.datetime | None]


class Hold(Tenanted, Audited):
    """A legal hold on one submission, or on a person: see `holds.py`."""

    __tablename__ = "holds"
    __table_args__ = (
        refers("submission_id", "submissions"),
        refers("person_id", "people"),
        sa.CheckConstraint("num_nonnulls(submission_id, coalesce(person_id, user_id)) = 1", name="is_on_one"),
    )

    submission_id: Mapped[uuid.UUID | None] = mapped_column(unique=True)
    person_id: Mapped[uuid.UUID | None] = mapped_column(index=True)
    user_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"), index=True)
    reason: Mapped[str]
    by_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"))

    by: Mapped[User | None] = relationship(foreign_keys=[by_id], viewonly=True)


def overdue(form_id: uuid.UUID, personal_keys: list[str], days: int | None) -> sa.ColumnElement[bool]:
    """Whether a submission still holds personal answers `days` after its submit, or a draft's last change."""
    if not days or not personal_keys:
        return sa.false()
    keys = array(personal_keys, type_=sa.Text)
    revised = sa.exists().where(Entry.submission_id == Submission.id, Entry.changes.has_any(keys))
    marked = sa.exists().where(Mark.submission_id == Submission.id, Mark.key.in_(personal_keys))
    failed = sa.exists().where(Failure.submission_id == Submission.id, Failure.key.in_(personal_keys))
    return sa.and_(
        Submission.form_id == form_id,
        IS_REAL,
        sa.func.coalesce(Submission.submitted_at, Submission.updated_at) < now() - dt.timedelta(days=days),
        sa.or_(Submission.answers.has_any(keys), Submission.unread.has_any(keys), revised, marked, failed),
    )


class Render(Job):
    """One request for a submission's PDF."""

    __tablename__ = "renders"
    __table_args__ = (refers("submission_id", "submissions", "CASCADE"),)

    submission_id: Mapped[uuid.UUID] = mapped_column(index=True)
    language: Mapped[str]
    withheld_keys: Mapped[list[str]] = mapped_column(server_default="{}")
    """The fields that whoever asked for it may not read."""
    standard: Mapped[bool] = mapped_column(server_default=sa.false())
    """Whether to pass over the form's print layout."""

    submission: Mapped[Submission] = relationship(
        primaryjoin="foreign(Render.submission_id) == Submission.id"
    )
