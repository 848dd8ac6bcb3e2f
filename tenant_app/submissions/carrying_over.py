"""Moving a draft submission to its form's live version."""

import contextlib
from dataclasses import dataclass
from typing import Any

from tenant_app.core.database import now
from tenant_app.core.refusals import Conflict
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.lookups import Lookup
from tenant_app.definition.fields.uploads import Uploads
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages, pick
from tenant_app.forms import versions
from tenant_app.forms.models import FormVersion
from tenant_app.submissions import attachments
from tenant_app.submissions.models import Submission
from tenant_app.submissions.turns import AlreadySubmitted


@dataclass(frozen=True)
class Move:
    version: FormVersion
    answers: dict[str, Any]
    unread: dict[str, Any]
    left_behind: list[tuple[str, str]]
    """The label and the answer of each that no longer fits."""


def is_possible(draft: Submission, version: FormVersion) -> bool:
    live = versions.questionnaire(version.id).definition
    return not (live.anonymous or live.stages or draft.is_staged or draft.delegate_id)


def plan(draft: Submission, languages: Languages) -> Move:
    if draft.submitted_at:
        raise AlreadySubmitted
    version = versions.to_fill(draft.form)
    if not is_possible(draft, version):
        raise Conflict(Message("The newer version is sent in another way. Finish this draft, or start over."))
    old, new = (versions.questionnaire(one).definition.questions for one in (draft.version_id, version.id))
    move = Move(version, {}, {}, [])
    for key, was in old.items():
        now_is = new.get(key)
        # After a change from Fahrenheit to Celsius, 38 is still a number but not the same reading.
        same_unit = getattr(was, "unit", None) == getattr(now_is, "unit", None)
        if key in draft.unread and now_is and now_is.type == was.type and same_unit:
            move.unread[key] = draft.unread[key]
        elif key in draft.unread:
            move.left_behind.append((pick(was.label, languages), _as_text(draft.unread[key])))
        elif key in draft.answers:
            answer = draft.answers[key]
            with contextlib.suppress(Unreadable):
                if now_is and same_unit and (fitted := now_is.accept(answer, languages)) is not None:
                    move.answers[key] = answer if isinstance(was, Lookup | Uploads) else fitted
            if key not in move.answers:
                move.left_behind.append((pick(was.label, languages), was.display(answer, languages)))
    return move


def _as_text(typed: Any) -> str:
    parts = typed.values() if isinstance(typed, dict) else typed
    return typed if isinstance(typed, str) else ", ".join(_as_text(part) for part in parts if part)


def carry_out(draft: Submission, move: Move) -> None:
    attachments.delete_for([draft.id], draft.answers.keys() - move.answers.keys())
    draft.version_id, draft.answers, draft.unread, draft.updated_at = (
        move.version.id,
        move.answers,
        move.unread,
        now(),
    )
