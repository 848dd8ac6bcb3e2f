"""Put into words that the subject of a submission refused to fill in a section, and who witnessed it."""

from flask_babel import gettext

from tenant_app.core import formats
from tenant_app.definition.text import Languages, pick
from tenant_app.submissions.models import Submission


def keys_of(submission: Submission) -> list[str]:
    """Return the keys of the sections that stand refused, in the form's order."""
    sections = submission.questionnaire.definition.stages if submission.is_staged else ()
    return [
        key for key in sections if (stage := submission.stages.get(key)) and stage.refused and stage.sent_at
    ]


def statement(submission: Submission, key: str, languages: Languages, *, may_name_subject: bool) -> str:
    """Say who refused this section, who saw it and when."""
    stage, definition = submission.stages[key], submission.questionnaire.definition
    assert stage.sent_at, "a refusal is recorded with its time"
    subject = submission.about if may_name_subject else None
    return str(
        gettext(
            "%(name)s refused to fill in “%(section)s”. Witnessed by %(witness)s on %(moment)s.",
            name=subject.name if subject else gettext("The person it is about"),
            section=pick(definition.by_key[key].label, (*languages, definition.own_language)),
            witness=stage.witness.display_name if stage.witness else "—",
            moment=formats.moment(submission.workspace.local(stage.sent_at)),
        )
    )
