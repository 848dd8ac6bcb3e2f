"""The table of testimonials, and the conditions under which managers and the public see one."""

import datetime as dt
import re
import uuid

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.core.db.database import Trashable
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key
from tenant_app.definition import testimonial_questions
from tenant_app.definition.text import folded
from tenant_app.organizations.accounts.models import User
from tenant_app.submissions.models import Review, Submission

LONGEST_QUOTE, LONGEST_NAME = 1000, 120


class Testimonial(Tenanted, Trashable):
    """A guest's quote, with their consent and the managers' decision.

    It holds no e-mail address. A guest's stays in their submission, with their original answers.
    """

    __tablename__ = "testimonials"
    __table_args__ = (
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
        tenant_foreign_key("submission_id", "submissions", "CASCADE"),
        sa.Index(None, "workspace_id", "created_at"),
    )

    submission_id: Mapped[uuid.UUID | None] = mapped_column(unique=True)
    token: Mapped[str | None] = mapped_column(unique=True)
    """The secret in the address of the guest's own page. Only one that came from a form has it."""
    customer_name: Mapped[str]
    company: Mapped[str] = mapped_column(default="")
    job_title: Mapped[str] = mapped_column(default="", server_default="")
    content: Mapped[str]
    words: Mapped[str] = mapped_column(default="")
    """The name, job title, company and content without case or accents, for searching."""
    rating: Mapped[int | None]
    photo_id: Mapped[uuid.UUID | None]
    """One of its submission's attachments. For one with no submission, see `testimonial_photos.py`."""
    day: Mapped[dt.date]
    source: Mapped[str]
    """`form`, `manual`, `import`, or the name of where it was first said."""
    insider: Mapped[bool] = mapped_column(default=False)
    """Whether it is from staff or their family."""
    composing_until: Mapped[dt.datetime | None]
    """While a language model is writing the quote, the time until which the guest waits for it."""
    by_model: Mapped[bool] = mapped_column(default=False)
    """Whether a language model wrote the suggested quote."""
    consent: Mapped[str | None]
    """The words that the guest agreed to."""
    consented_at: Mapped[dt.datetime | None]
    withdrawn_at: Mapped[dt.datetime | None]
    status: Mapped[Review] = mapped_column(default=Review.PENDING)
    reason: Mapped[str] = mapped_column(default="")
    decided_by_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    decided_at: Mapped[dt.datetime | None]

    submission: Mapped[Submission | None] = relationship(viewonly=True)
    decided_by: Mapped[User | None] = relationship(viewonly=True)

    def reword(self, customer_name: str, company: str, content: str, job_title: str = "") -> None:
        """Set its texts, and keep `words` in step."""
        self.customer_name, self.company, self.content = customer_name, company, content
        self.job_title = job_title
        self.words = folded(" ".join(filter(None, (customer_name, job_title, company, content))))

    @property
    def has_photo(self) -> bool:
        return self.photo_id is not None

    @property
    def original_answers(self) -> list[str]:
        """What its guest wrote on the form, from which the quote was made."""
        if not (submission := self.submission):
            return []
        questions = submission.questionnaire.definition.questions
        written = testimonial_questions.answers_of_type(questions, submission.answers, "textarea")
        return [text for _, text in written]

    @property
    def shortened(self) -> bool:
        """Whether the quote has fewer words than the original answers, whoever took them out."""
        return _count_words(self.content) < sum(map(_count_words, self.original_answers))


def _count_words(text: str) -> int:
    return len(re.findall(r"\w+", text))


IS_VISIBLE_TO_MANAGERS = sa.and_(
    Testimonial.deleted_at.is_(None),
    sa.or_(
        Testimonial.submission_id.is_(None),
        sa.and_(
            Testimonial.consented_at.is_not(None), Testimonial.submission.has(Submission.deleted_at.is_(None))
        ),
    ),
)
"""Managers can see it: it is not in the trash, and if it came from a form its guest has consented."""
IS_PUBLIC = sa.and_(
    IS_VISIBLE_TO_MANAGERS, Testimonial.status == Review.APPROVED, Testimonial.withdrawn_at.is_(None)
)
"""Widgets may show it."""
