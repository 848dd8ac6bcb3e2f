"""Record and read back what a submission's author agreed to, in the exact words that they were shown."""

from collections.abc import Collection
from typing import NamedTuple

from tenant_app.definition.fields.choices import Consent
from tenant_app.definition.text import Languages, pick
from tenant_app.submissions.models import Submission


class AgreedConsent(NamedTuple):
    """A consent's wording, and the number of the form's version that it comes from."""

    wording: str
    version: int | None


def _given(submission: Submission, languages: Languages) -> dict[str, AgreedConsent]:
    definition = submission.questionnaire.definition
    return {
        key: AgreedConsent(
            pick(question.label, (*languages, definition.own_language)), submission.version.number
        )
        for key, question in submission.questionnaire.of_type(Consent).items()
        if key in submission.answers
    }


def record(submission: Submission, languages: Languages, keys: Collection[str]) -> None:
    """Record the wording of the consents among `keys`, which have just been sent.

    Earlier ones keep theirs.
    """
    new = {key: agreed._asdict() for key, agreed in _given(submission, languages).items() if key in keys}
    kept = {key: agreed for key, agreed in submission.consents.items() if key in submission.answers}
    submission.consents = kept | new


def of(submission: Submission) -> dict[str, AgreedConsent]:
    """Return the consents of a submission that has been sent, by key.

    Where no wording was recorded, it comes from the version that was filled. An anonymous submission records
    no language.
    """
    implied = _given(submission, [submission.language] if submission.language else [])
    recorded = {
        key: AgreedConsent(**stored) for key, stored in (submission.consents or {}).items() if key in implied
    }
    return implied | recorded if submission.submitted_at else {}
