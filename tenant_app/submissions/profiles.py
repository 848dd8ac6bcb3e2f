"""Profiles: one submission for each person or supplier, updated in place."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from tenant_app.core.database import db
from tenant_app.core.refusals import Forbidden
from tenant_app.definition import carrying
from tenant_app.definition.conditions import is_empty
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages
from tenant_app.directory.models import Person, Supplier
from tenant_app.forms import catalog, versions
from tenant_app.forms.models import Form, FormVersion
from tenant_app.forms.permissions import REVIEW
from tenant_app.submissions import (
    history,
    recording,
    review_rule,
    revising,
    rights,
    subjects,
    table_rows,
    ties,
    turns,
    writing_back,
)
from tenant_app.submissions.models import IS_RESULT, Act, Submission
from tenant_app.submissions.recording import UNKNOWN, Clock
from tenant_app.submissions.review_rule import Occasion
from tenant_app.tenants.access import Access, Filler


def may_keep(access: Access, form: Form, record: Person | Supplier | None) -> bool:
    """One's own, or anyone's for those who review the form."""
    is_own = isinstance(record, Person) and record.user_id == access.user.id
    return is_own or (access.can(REVIEW) and catalog.may_read(access, form))


def _require(access: Access, form: Form, record: Person | Supplier | None) -> None:
    if not may_keep(access, form, record):
        raise Forbidden(Message("You can fill in only your own profile."))


def check_author(filler: Filler, submission: Submission) -> None:
    is_real_profile = submission.questionnaire.definition.purpose == "profile" and not submission.tested_as
    if is_real_profile and isinstance(filler, Access):
        _require(filler, submission.form, submission.about)


def of(access: Access, form: Form, record: Person | Supplier) -> sa.Select[Submission]:
    where = {"form_id": form.id, "workspace_id": access.workspace.id, subjects.column_for(record): record.id}
    # What was sent while the form had another purpose is not the subject's to rewrite.
    is_profile = Submission.version.has(FormVersion.definition["purpose"].astext == "profile")
    query = sa.select(Submission).filter_by(**where).where(IS_RESULT, is_profile)
    return query.order_by(Submission.submitted_at.desc())


def existing(
    access: Access, form: Form, version: FormVersion, values: Mapping[str, Any]
) -> Submission | None:
    """Locked: the one that these values would update, if the form is a profile."""
    definition = versions.questionnaire(version.id).definition
    if definition.purpose != "profile" or not (record := subjects.meant(access, definition, values)):
        return None
    turns.require_audience(access, form)
    _require(access, form, record)
    recording.hold_policy(form)
    return db.session.scalars(of(access, form, record).with_for_update(key_share=True)).first()


def _carried_with_ids(profile: Submission, version: FormVersion) -> dict[str, Any]:
    old, new = (
        profile.questionnaire.definition.questions,
        versions.questionnaire(version.id).definition.questions,
    )
    fitted = {
        key: carrying.carry_answer(old[key], new[key], table_rows.with_ids(profile, key), ()).answer
        for key in profile.answers.keys() & new.keys()
    }
    return {key: answer for key, answer in fitted.items() if answer is not None}


def carried(profile: Submission, version: FormVersion) -> dict[str, Any]:
    """Its answers that the version can still hold."""
    return {key: table_rows.without_ids(one) for key, one in _carried_with_ids(profile, version).items()}


def move_to(profile: Submission, version: FormVersion) -> None:
    """Never back to an earlier one. The change log keeps the answers that are left behind."""
    if (version.number or 0) > (profile.version.number or 0):
        identified, answers = _carried_with_ids(profile, version), carried(profile, version)
        profile.version_id, profile.version = version.id, version
        table_rows.set_answers(profile, answers, identified)
        profile.tied = {
            key: one for key, one in profile.tied.items() if key in profile.questionnaire.definition.ties
        }
        profile.erased_keys = [
            key for key in profile.erased_keys if key in profile.questionnaire.definition.questions
        ]


def update(
    access: Access,
    profile: Submission,
    values: Mapping[str, Any],
    languages: Languages,
    clock: Clock = UNKNOWN,
) -> None:
    """An empty value removes its answer. What changes is a revision, and sending the same again is none."""
    definition, own = profile.questionnaire.definition, rights.of(access, profile)
    keys = (
        definition.questions.keys()
        - own.unwritable
        - (own.unreadable & profile.answers.keys())
        - {definition.subject_key}
    )
    if profile.subject_user_id != access.user.id:
        keys -= {
            key
            for key, question in definition.questions.items()
            if question.in_person and key in profile.answers
        }
    settled = definition.questions.keys() - own.unwritable - keys
    given = {key: value for key, value in values.items() if key not in settled}
    before, moved = profile.answers, profile.moved_keys
    revising.apply(
        access,
        turns.Turn(profile, turns.Kind.CORRECTION, frozenset(keys), frozenset(keys)),
        given,
        languages,
        keys,
        clock,
    )
    # The record may have changed since, so an answer that is typed again is written again.
    untouched = ties.untouched(profile)
    profile.tied = {
        key: one for key, one in profile.tied.items() if is_empty(given.get(key)) or key in untouched
    }
    if changed := {key for key in keys - (moved & untouched) if profile.answers.get(key) != before.get(key)}:
        recording.note_time(profile, clock, languages)
        profile.erased_keys, profile.anonymized_at, profile.archived_at = [], None, None
        if review_rule.apply(profile, Occasion.PROFILE_UPDATED, changed):
            history.record(profile, Act.SENT, done_at=profile.done_at)
    writing_back.write_back(access, profile)
