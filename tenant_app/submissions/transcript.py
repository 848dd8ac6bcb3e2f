"""A submission as one reader may see it. Pages, the API and PDFs show answers only through this."""

import datetime as dt
import functools
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from flask_babel import gettext

from tenant_app.core import formats, language
from tenant_app.definition import scoring
from tenant_app.definition.fields import Field, Question
from tenant_app.definition.fields.layout import Paragraph
from tenant_app.definition.fields.lookups import ContactField
from tenant_app.definition.fields.signature import SignatureField
from tenant_app.definition.fields.uploads import Uploads
from tenant_app.definition.text import Languages, pick
from tenant_app.forms.models import keys_marked
from tenant_app.submissions import consents, history, marks, progress, rights, signatures
from tenant_app.submissions.models import Entry, Signature, Submission
from tenant_app.tenants.access import Filler

Kind = Literal["heading", "note", "answered", "unanswered", "erased"]


@dataclass(frozen=True)
class Line:
    kind: Kind
    label: str
    text: str = ""
    failed: bool = False
    files: Sequence[dict[str, Any]] = ()
    ink: str = ""
    key: str = ""
    phone: str = ""

    @property
    def flag(self) -> str:
        """What follows a failing answer in print, unless the answer says so itself."""
        return f" · {gettext('Failed')}" if self.failed and self.text != gettext("Fail") else ""

    @property
    def paragraphs(self) -> list[str]:
        """Its lines without the blank ones. A PDF takes far longer over line breaks than over paragraphs."""
        return [line for line in (self.text or self.label).splitlines() if line.strip()]


class Credit(NamedTuple):
    """Who answered an item of a shared checklist, and when."""

    who: str
    when: str
    instead: str
    """What they answered, unless it is the answer that stands."""
    files: Sequence[dict[str, Any]]


def author_name(name: str | None, is_anonymous: bool) -> str:
    return name or (gettext("Anonymous") if is_anonymous else gettext("A guest"))


class Transcript:
    def __init__(self, submission: Submission, withheld: Collection[str]) -> None:
        self.submission, self.withheld = submission, frozenset(withheld)
        self.answers = {key: answer for key, answer in submission.answers.items() if key not in withheld}
        self.failed = [key for key in submission.failed_keys if key not in withheld]
        self.erased = [key for key in submission.erased_keys if key not in withheld]

    @property
    def has_checks(self) -> bool:
        return not self.answers.keys().isdisjoint(self.submission.questionnaire.logic.failures)

    @functools.cached_property
    def personal(self) -> set[str]:
        """By the form's policy today, whatever the version that was filled says."""
        return set(keys_marked(rights.policy_of(self.submission), "pii"))

    @functools.cached_property
    def consents(self) -> dict[str, consents.Agreed]:
        return {key: one for key, one in consents.of(self.submission).items() if key in self.answers}

    def lines(self, languages: Languages) -> list[Line]:
        """In the words of the version that was filled, without the fields that its author never saw."""
        definition, logic = self.submission.questionnaire.definition, self.submission.questionnaire.logic
        # What showed a field may be erased or withheld. Its own answer says that it was shown.
        hidden = logic.run(self.answers).hidden - {*self.answers, *self.erased}
        if self.submission.is_staged:
            hidden |= definition.by_key.keys() - progress.sent_keys(self.submission)
        fields = (
            field for field in definition.fields if field.key not in hidden and field.key not in self.withheld
        )
        return [self.line(field, (*languages, definition.own_language)) for field in fields]

    def revised(self, entry: Entry) -> dict[str, list[Any]]:
        """By key, the answer before and after."""
        questions = self.submission.questionnaire.definition.questions
        return {key: entry.changes[key] for key in questions if key in entry.changes.keys() - self.withheld}

    def editions(self) -> Iterator[dict[str, Any]]:
        """The answers as they are, then those that revisions have replaced."""
        yield self.answers
        yield from (one for one in marks.editions(self.submission) if self.withheld.isdisjoint(one))
        for entry in history.of(self.submission):
            yield {key: old for key, (old, _) in self.revised(entry).items() if old is not None}

    def credits(self, key: str, languages: Languages) -> Iterator[Credit]:
        """The latest first."""
        for mark in marks.of(self.submission).get(key, ()) if key not in self.withheld else ():
            question, stands = self.submission.questionnaire.definition.questions[key], self.answers.get(key)
            said = (
                gettext("Not answered") if mark.answer is None else question.display(mark.answer, languages)
            )
            yield Credit(
                mark.by.display_name if mark.by else "—",
                formats.clock(self.submission.workspace.local(mark.at)),
                "" if mark.answer == stands else said,
                mark.answer if isinstance(question, Uploads) and mark.answer not in (None, stands) else (),
            )

    @property
    def score(self) -> scoring.Score | None:
        """None for a reader from whom one of its parts is withheld."""
        questionnaire, stored = self.submission.questionnaire, self.submission.score
        if stored is None or not self.withheld.isdisjoint(scoring.counted(questionnaire.definition)):
            return None
        return scoring.verdict(questionnaire.definition, stored, self.failed)

    def highlights(self, languages: Languages) -> list[Line]:
        """The few answers that tell one row of a list from the next: failures first, nothing personal."""
        questions, personal = (
            self.submission.questionnaire.definition.questions,
            self.submission.form.personal_keys,
        )
        keys = [key for key in questions if key in self.answers and key not in personal]
        keys.sort(key=lambda key: key not in self.failed)
        return [self.line(questions[key], languages) for key in keys[:2]]

    @property
    def title(self) -> str:
        return pick(self.submission.form.title, language.wanted())

    @property
    def author(self) -> str:
        if self.submission.by_link and self.submission.about:
            return self.submission.about.name
        return author_name(
            self.submission.author.display_name if self.submission.author else None, self.submission.anonymous
        )

    @property
    def when(self) -> str:
        """On the clock of the place where it was filled."""
        at = self.submission.workspace.local(self.submission.submitted_at or self.submission.updated_at)
        return formats.day(at) if self.submission.anonymous else formats.moment(at)

    @property
    def signatures(self) -> list[Signature]:
        return [
            signature for signature in signatures.of(self.submission) if signature.key not in self.withheld
        ]

    def facts(self) -> list[tuple[str, str]]:
        """Who, where and when, in the time of the place where it was filled."""
        workspace, at = self.submission.workspace, self.submission.submitted_at
        known = [(gettext("By"), self.author), (gettext("Where"), workspace.name)]
        if at:
            known.append((gettext("Submitted"), self.when))
        if at and not self.submission.anonymous:
            pressed = self.submission.device_time or at
            if abs(at - pressed) > dt.timedelta(minutes=2):
                known.append((gettext("By the device's clock"), formats.moment(workspace.local(pressed))))
            day = self.submission.business_day or workspace.business_day(at)
            known.append((gettext("Business day"), formats.day(day)))
        if score := self.score:
            known.append((gettext("Score"), str(score.message)))
        if self.submission.sample:
            known.append((gettext("Source"), gettext("Sample data")))
        return known

    def line(self, field: Field, languages: Languages) -> Line:
        label = pick(field.label, languages)
        if not isinstance(field, Question):
            return Line("note" if isinstance(field, Paragraph) else "heading", label)
        if field.key in self.answers:
            answer = self.answers[field.key]
            files = answer if isinstance(field, Uploads) else ()
            ink = answer.get("ink", "") if isinstance(field, SignatureField) else ""
            return Line(
                "answered",
                label,
                field.display(answer, languages),
                field.key in self.failed,
                files,
                ink,
                field.key,
                answer.get("phone", "") if isinstance(field, ContactField) else "",
            )
        if field.key in self.submission.moved_keys:
            return Line("unanswered", label, gettext("Kept on the record"), key=field.key)
        if field.key in self.erased:
            return Line("erased", label, gettext("Erased"), key=field.key)
        return Line("unanswered", label, gettext("Not answered"), key=field.key)


def for_reader(access: Filler, submission: Submission) -> Transcript:
    return Transcript(submission, rights.withheld(access, submission))
