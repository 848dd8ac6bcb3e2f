"""A form as it stands on someone's screen."""

import re
import uuid
from collections.abc import Set
from dataclasses import dataclass, field, replace
from typing import Any, Self

from werkzeug.datastructures import MultiDict

from tenant_app.core import language
from tenant_app.core.refusals import Refusal
from tenant_app.definition.answers import Questionnaire
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.calculated import Calculated
from tenant_app.definition.fields.table import ROW_ID, Table
from tenant_app.definition.fields.uploads import Uploads
from tenant_app.definition.logic import Outcome, dependencies
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages
from tenant_app.directory.models import Listed
from tenant_app.filling import seen_inputs
from tenant_app.forms import versions
from tenant_app.forms.models import Form, FormVersion
from tenant_app.forms.policy import Rights
from tenant_app.submissions import drafts, history, merging, sections, table_rows, ties, transcript
from tenant_app.submissions import rights as rights_of
from tenant_app.submissions.models import Submission
from tenant_app.submissions.turns import Kind, Turn
from tenant_app.submissions.writes import Seen
from tenant_app.tenants.access import Filler


def new_key() -> str:
    return uuid.uuid4().hex


@dataclass(frozen=True)
class Sheet:
    questionnaire: Questionnaire
    rights: Rights
    version: int | None = None
    key: str = field(default_factory=new_key)
    """Sent with every save and submit, so that they all reach one submission."""
    typed: dict[str, Any] = field(default_factory=dict)
    errors: dict[str, Message] = field(default_factory=dict)
    """By field key. One under any other name is about the whole submission."""
    draft: Submission | None = None
    sent_before: bool = False
    outside: frozenset[str] = frozenset()
    """The fields that are not part of this page, such as those of other sections."""
    given: dict[str, Any] = field(default_factory=dict)
    """Answers from outside it that its conditions and formulas use."""
    about: Listed | None = None
    """The only record that its subject field offers, since the page holds what is known of that one."""
    prefilled: dict[str, str] = field(default_factory=dict)
    """By key, a fingerprint of what a tied question started with."""
    sent: dict[str, Any] = field(default_factory=dict)
    """What its submission holds. A record that this names is offered even if it has gone."""
    seen: Seen | None = field(default_factory=dict)
    """The stored answers that it shows: see `submissions/merging.py`. None if a posted page did not say."""
    writer: str = field(default_factory=new_key)
    """Tells this page's saves from those of another tab or device."""

    @classmethod
    def of(cls, filler: Filler, form: Form, version: FormVersion) -> Self:
        questionnaire = versions.questionnaire(version.id)
        rights = rights_of.for_filling(filler, form, questionnaire.definition)
        later = list(questionnaire.definition.stages.values())[1:]
        outside = frozenset(one.key for fields in later for one in fields)
        return cls(questionnaire, rights, version.number, outside=outside)

    @classmethod
    def for_turn(cls, access: Filler, turn: Turn) -> Self:
        """Blank. Its key names the revision that it was drawn from."""
        submission, definition = turn.submission, turn.submission.questionnaire.definition
        groups = list(definition.stages.values()) or [definition.fields]
        asked = [one for fields in groups if turn.open & {one.key for one in fields} for one in fields]
        asked = definition.stages[turn.section] if turn.section else asked
        unanswerable = (
            one.key for one in asked if isinstance(one, Calculated) or not isinstance(one, Question)
        )
        outside = frozenset(definition.by_key.keys() - turn.open - {*unanswerable})
        used = {key for keys in dependencies(definition).values() for key in keys}
        readable = transcript.for_reader(access, submission).answers
        unseen = outside & submission.answers.keys() - readable.keys()
        return cls(
            Questionnaire(definition, submission.questionnaire.logic.settled(unseen, submission.answers)),
            rights_of.of(access, submission),
            submission.version.number,
            key=f"{submission.id}.{turn.section or turn.kind.name}.{history.revisions(submission)}",
            outside=outside,
            given={key: readable[key] for key in used & outside & readable.keys()},
        )

    def as_it_stands(self, filler: Filler, turn: Turn) -> Self:
        """With what the turn's submission holds. A section that is new starts as any form does."""
        submission, definition = turn.submission, self.questionnaire.definition
        sheet = replace(self, sent=submission.answers)
        if turn.section and not sections.standing(submission, turn.section).is_done:
            sheet = sheet.with_defaults(filler, language.wanted()).with_records(
                filler, submission.about, submission
            )
        known = (
            ties.starting(filler, definition, submission.about, submission) if submission.moved_keys else {}
        )
        moved = {key: known[key] for key in submission.moved_keys & known.keys()}
        unsent = {} if turn.kind is Kind.CORRECTION else submission.unread
        sheet = replace(sheet, prefilled=sheet.prefilled | submission.prefilled).starting_with(moved)
        stored = merging.as_typed(submission, language.wanted(), with_unsent=turn.kind is not Kind.CORRECTION)
        return sheet.holding(submission.answers | moved, unsent, language.wanted()).having_seen(stored)

    def having_seen(self, stored: dict[str, Any]) -> Self:
        """Note which stored answers it shows, and give its tables' rows their ids."""
        closed, languages = self.closed, language.wanted()
        shown = {key: one for key, one in stored.items() if key not in closed}
        tables = {key: shown[key] for key in shown.keys() & self.questionnaire.of_type(Table).keys()}
        items = merging.split(self.questionnaire, shown, languages)
        seen = merging.fingerprints(self.questionnaire, items, languages)
        return replace(self, typed=self.typed | tables, seen=seen)

    @property
    def seen_on_page(self) -> dict[str, dict[str, str]]:
        return seen_inputs.for_page(self.seen or {})

    @property
    def closed(self) -> Set[str]:
        """The fields that this person is not shown."""
        questions = self.questionnaire.definition.questions
        calculated = {key for key, question in questions.items() if isinstance(question, Calculated)}
        return self.outside | self.rights.unwritable | (self.rights.unreadable & calculated)

    @property
    def is_one_section(self) -> bool:
        return bool(self.outside and self.questionnaire.definition.stages)

    def outcome(self, languages: Languages) -> Outcome:
        return self.questionnaire.logic.run(
            self.given | self.questionnaire.read(self.typed, languages).answers
        )

    def with_defaults(self, access: Filler, languages: Languages) -> Self:
        values = drafts.defaults(access, self.questionnaire.definition, frozenset(self.closed))
        return self._showing(self.questionnaire.read(values, languages).answers, languages)

    def with_records(self, filler: Filler, record: Listed | None, earlier: Submission | None = None) -> Self:
        """With what the records have for its tied questions, in place of any default."""
        return self.starting_with(ties.starting(filler, self.questionnaire.definition, record, earlier))

    def starting_with(self, known: dict[str, Any]) -> Self:
        shown = {key: one for key, one in known.items() if key not in self.closed}
        return replace(
            self.holding(shown, {}, language.wanted()), prefilled=self.prefilled | ties.fingerprints(shown)
        )

    @property
    def fingerprints(self) -> str:
        """As the page carries them."""
        return " ".join(f"{key}:{one}" for key, one in self.prefilled.items())

    def resuming(self, draft: Submission, languages: Languages) -> Self:
        return replace(
            self.holding(draft.answers, draft.unread, languages).having_seen(
                merging.as_typed(draft, languages, with_unsent=True)
            ),
            key=draft.idempotency_key,
            draft=draft,
            prefilled=draft.prefilled,
        )

    def holding(self, answers: dict[str, Any], unsent: dict[str, Any], languages: Languages) -> Self:
        """With these answers on top of what it has, and what is not yet sent on top of them."""
        questions, reading = (
            self.questionnaire.definition.questions,
            self.questionnaire.read(unsent, languages),
        )
        # Read again, a file would lose its name.
        valid = {
            key: unsent[key] if isinstance(questions[key], Uploads) else one
            for key, one in reading.answers.items()
        }
        typed = (
            self.typed
            | self._showing(answers, languages).typed
            | unsent
            | self._showing(valid, languages).typed
        )
        return replace(self, typed={key: one for key, one in typed.items() if key not in self.closed})

    def as_posted(self, posted: MultiDict[str, str]) -> Self:
        """With a value for every open question, since a browser leaves out the boxes that are not ticked."""
        inputs, closed = posted.to_dict(flat=False), self.closed
        questions = self.questionnaire.definition.questions.items()
        typed = {key: one.from_inputs(f"answer.{key}", inputs) for key, one in questions if key not in closed}
        for key, table in self.questionnaire.of_type(Table).items():
            if key in typed and table_rows.is_identified(ids := table.row_numbers(f"answer.{key}", inputs)):
                typed[key] = [row | {ROW_ID: row_id} for row, row_id in zip(typed[key], ids, strict=True)]
        pairs = re.findall(r"(\S+):([0-9a-f]{16})\b", posted.get("prefilled", ""))
        prefilled = {key: one for key, one in pairs if key in typed}
        return replace(
            self,
            key=posted.get("key", ""),
            typed=typed,
            prefilled=prefilled,
            seen=seen_inputs.from_page(posted["seen"], typed) if "seen" in posted else None,
            writer=re.sub(r"[^\w-]", "", posted.get("writer", ""), flags=re.ASCII)[:64],
        )

    def refused(self, refusal: Refusal) -> Self:
        errors = {path.removeprefix("values."): messages[0] for path, messages in refusal.errors.items()}
        # The page tells of the answers that differ, so sending it again is a choice to replace them.
        told = refusal.seen if isinstance(refusal, merging.AnswersDiffer) else {}
        seen = {path: digest for path, digest in {**(self.seen or {}), **told}.items() if digest}
        return replace(self, errors=errors or {"": refusal.message}, seen=seen)

    def _showing(self, answers: dict[str, Any], languages: Languages) -> Self:
        questions = self.questionnaire.definition.questions
        return replace(
            self, typed={key: questions[key].typed(one, languages) for key, one in answers.items()}
        )
