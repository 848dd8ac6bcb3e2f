"""Move a half-filled submission to its form's newer version, keeping the answers that still fit.

`plan` changes nothing, so that a page can first show what would be lost. `apply_plan` makes the move.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from tenant_app.core.db.database import now
from tenant_app.core.refusals import Conflict
from tenant_app.definition.changes import answer_carryover, rewordings
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.table import ROW_ID, Row, Table
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages, pick
from tenant_app.forms import versions
from tenant_app.forms.models import FormVersion
from tenant_app.submissions import attachments, table_rows
from tenant_app.submissions.models import Submission
from tenant_app.submissions.writing.edit_scope import AlreadySubmitted


@dataclass(frozen=True)
class UpgradePlan:
    """What a draft would hold in another version, and what it would lose."""

    version: FormVersion
    answers: dict[str, Any]
    unread: dict[str, Any]
    left_behind: list[tuple[str, str]]
    """The label and the text of each answer that no longer fits."""
    changes: list[tuple[str, Message]] = field(default_factory=list)
    """The label of each answer that comes along in another unit, and what became of it."""
    unfinished: list[tuple[str, Message]] = field(default_factory=list)
    """The label of each table that comes along with something left to do, and what that is."""
    row_ids: dict[str, list[str]] = field(default_factory=dict)
    reworded: list[rewordings.Rewording] = field(default_factory=list)
    """The answers that fit, but were given to other words."""

    @property
    def certain_count(self) -> int:
        """Return how many answers come along whatever is chosen for the reworded ones."""
        in_doubt = {found.key for found in self.reworded}
        return len({*self.answers, *self.unread} - in_doubt)


def is_possible(draft: Submission, version: FormVersion) -> bool:
    """Return whether the draft can move: it is not handed over, and no sections or anonymity are involved."""
    live = versions.questionnaire(version.id).definition
    return not (live.anonymous or live.stages or draft.is_staged or draft.delegate_id)


def plan(draft: Submission, languages: Languages, ask_again: Collection[str] = ()) -> UpgradePlan:
    """Plan a draft's move to the live version, or raise if it cannot move.

    `ask_again` holds the paths of the reworded questions whose answers are to be cleared.
    """
    if draft.submitted_at:
        raise AlreadySubmitted
    version = versions.version_to_fill(draft.form)
    if not is_possible(draft, version):
        raise Conflict(
            Message(
                "This draft cannot be moved to the newer version of the form. Finish this draft, or start "
                "over."
            )
        )
    return plan_for(draft, version, languages, ask_again)


def plan_for(
    draft: Submission, version: FormVersion, languages: Languages, ask_again: Collection[str] = ()
) -> UpgradePlan:
    """Work out what a draft, of which nothing has been sent, would hold in that version."""
    old, new = (
        versions.questionnaire(version_id).definition.questions
        for version_id in (draft.version_id, version.id)
    )
    move = UpgradePlan(version, {}, {}, [])
    for key, old_question in old.items():
        new_question = new.get(key)
        if is_typed := key in draft.unread:
            carried = answer_carryover.carry_typed(old_question, new_question, draft.unread[key], languages)
        elif key in draft.answers:
            carried = answer_carryover.carry_answer(
                old_question, new_question, table_rows.with_ids(draft, key), languages, enforce=True
            )
        else:
            continue
        move.left_behind.extend(carried.left_behind)
        move.changes.extend(carried.changes)
        if new_question is None or carried.answer is None:
            continue
        reworded = rewordings.find(old_question, new_question, carried.answer, languages, is_typed=is_typed)
        move.reworded.extend(reworded)
        dropped = [found.path for found in reworded if found.path in ask_again]
        if (answer := rewordings.without(key, carried.answer, dropped)) is None:
            continue
        if is_typed:
            move.unread[key] = answer
        elif isinstance(new_question, Table):
            _add_table(move, new_question, answer, languages)
        else:
            move.answers[key] = answer
    return move


def _add_table(move: UpgradePlan, table: Table, rows: list[Row], languages: Languages) -> None:
    """Add a table's rows to the plan.

    Rows that are no longer a valid answer, as when a column has become required, wait as typed.
    """
    row_ids = [row[ROW_ID] for row in rows]
    try:
        move.answers[table.key], move.row_ids[table.key] = table.accept(rows, languages), row_ids
    except Unreadable as why:
        typed = zip(table.typed(rows, languages), row_ids, strict=True)
        move.unread[table.key] = [row | {ROW_ID: row_id} for row, row_id in typed]
        move.unfinished.append((pick(table.label, languages), why.message))


def apply_plan(draft: Submission, move: UpgradePlan) -> None:
    """Move the draft as planned, and delete the files of the answers that are left behind."""
    attachments.delete_for([draft.id], draft.answers.keys() - move.answers.keys())
    draft.version_id, draft.answers, draft.unread, draft.updated_at = (
        move.version.id,
        move.answers,
        move.unread,
        now(),
    )
    draft.version, draft.row_ids = move.version, move.row_ids
