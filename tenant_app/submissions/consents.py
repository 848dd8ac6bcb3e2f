"""What a submission's author agreed to: each consent in the words that they read, and its version."""

from collections.abc import Collection
from typing import NamedTuple

from tenant_app.definition.fields.choices import Consent
from tenant_app.definition.text import Languages, pick
from tenant_app.submissions.models import Submission


class Agreed(NamedTuple):
    wording: str
    version: int | None


def _given(submission: Submission, languages: Languages) -> dict[str, Agreed]:
    definition = submission.questionnaire.definition
    return {
        key: Agreed(pick(one.label, (*languages, definition.own_language)), submission.version.number)
        for key, one in submission.questionnaire.of_type(Consent).items()
        if key in submission.answers
    }


def record(submission: Submission, languages: Languages, keys: Collection[str]) -> None:
    """Those among these answers, which have just been sent. An earlier one keeps its own wording."""
    new = {key: one._asdict() for key, one in _given(submission, languages).items() if key in keys}
    kept = {key: one for key, one in submission.consents.items() if key in submission.answers}
    submission.consents = kept | new


def of(submission: Submission) -> dict[str, Agreed]:
    """Where none was recorded, its version says. An anonymous one records no language."""
    implied = _given(submission, [submission.language] if submission.language else [])
    recorded = {key: Agreed(**one) for key, one in (submission.consents or {}).items() if key in implied}
    return implied | recorded if submission.submitted_at else {}
