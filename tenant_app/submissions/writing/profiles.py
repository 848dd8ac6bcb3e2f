"""Find and update submissions to profile forms, which keep one for each person or supplier.

Submitting such a form again changes the existing submission in place, as a revision.
"""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.core.refusals import Forbidden
from tenant_app.definition.changes import answer_carryover
from tenant_app.definition.expressions.conditions import is_empty
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages
from tenant_app.directory.models import Person, Supplier
from tenant_app.forms import catalog, versions
from tenant_app.forms.models import Form, FormVersion
from tenant_app.forms.permissions import REVIEW
from tenant_app.organizations.tenants.access import Access, Filler
from tenant_app.submissions import history, submission_rights, table_rows
from tenant_app.submissions.models import IS_RESULT, Act, Submission
from tenant_app.submissions.writing import (
    answer_revisions,
    edit_scope,
    record_prefill,
    record_write_back,
    review_rule,
    subjects,
    submit_steps,
)
from tenant_app.submissions.writing.review_rule import ReviewTrigger
from tenant_app.submissions.writing.submit_steps import UNKNOWN_CLOCK, DeviceClock


def may_edit_profile(access: Access, form: Form, record: Person | Supplier | None) -> bool:
    """Return whether the user may fill in this record's profile: it is their own, or they review the form."""
    is_own = isinstance(record, Person) and record.user_id == access.user.id
    return is_own or (access.can(REVIEW) and catalog.may_read(access, form))


def _require(access: Access, form: Form, record: Person | Supplier | None) -> None:
    if not may_edit_profile(access, form, record):
        raise Forbidden(Message("You can fill in only your own profile."))


def check_author(filler: Filler, submission: Submission) -> None:
    """Raise `Forbidden` if the submission is a profile that this user may not fill in."""
    is_real_profile = submission.questionnaire.definition.purpose == "profile" and not submission.tested_as
    if is_real_profile and isinstance(filler, Access):
        _require(filler, submission.form, submission.about)


def of(access: Access, form: Form, record: Person | Supplier) -> sa.Select[Submission]:
    """Select the record's profile submissions to this form, the latest first."""
    where = {"form_id": form.id, "workspace_id": access.workspace.id, subjects.column_for(record): record.id}
    # What was sent while the form had another purpose is not the subject's to rewrite.
    is_profile = Submission.version.has(FormVersion.definition["purpose"].astext == "profile")
    query = sa.select(Submission).filter_by(**where).where(IS_RESULT, is_profile)
    return query.order_by(Submission.submitted_at.desc())


def lock_existing(
    access: Access, form: Form, version: FormVersion, values: Mapping[str, Any]
) -> Submission | None:
    """Lock and return the profile that these values would update, if the form is a profile and has one."""
    definition = versions.questionnaire(version.id).definition
    if definition.purpose != "profile" or not (
        record := subjects.find_for_values(access, definition, values)
    ):
        return None
    edit_scope.require_audience(access, form)
    _require(access, form, record)
    submit_steps.lock_form_policy(form)
    return db.session.scalars(of(access, form, record).with_for_update(key_share=True)).first()


def _carried_with_ids(profile: Submission, version: FormVersion) -> dict[str, Any]:
    old, new = (
        profile.questionnaire.definition.questions,
        versions.questionnaire(version.id).definition.questions,
    )
    fitted = {
        key: answer_carryover.carry_answer(old[key], new[key], table_rows.with_ids(profile, key), ()).answer
        for key in profile.answers.keys() & new.keys()
    }
    return {key: answer for key, answer in fitted.items() if answer is not None}


def answers_that_fit(profile: Submission, version: FormVersion) -> dict[str, Any]:
    """Return those of the profile's answers that this version can still hold."""
    return {
        key: table_rows.without_ids(answer) for key, answer in _carried_with_ids(profile, version).items()
    }


def move_to(profile: Submission, version: FormVersion) -> None:
    """Move the profile to this version, unless that is no newer than its own.

    The change log keeps the answers that are left behind.
    """
    if (version.number or 0) > (profile.version.number or 0):
        identified, answers = _carried_with_ids(profile, version), answers_that_fit(profile, version)
        profile.version_id, profile.version = version.id, version
        table_rows.set_answers(profile, answers, identified)
        profile.tied = {
            key: outcome
            for key, outcome in profile.tied.items()
            if key in profile.questionnaire.definition.ties
        }
        profile.erased_keys = [
            key for key in profile.erased_keys if key in profile.questionnaire.definition.questions
        ]


def update(
    access: Access,
    profile: Submission,
    values: Mapping[str, Any],
    languages: Languages,
    clock: DeviceClock = UNKNOWN_CLOCK,
) -> None:
    """Change the profile's answers to these values. An empty value removes its answer.

    What changes is recorded as a revision, and sending the same again is none.
    """
    definition, field_rights = profile.questionnaire.definition, submission_rights.of(access, profile)
    keys = (
        definition.questions.keys()
        - field_rights.unwritable
        - (field_rights.unreadable & profile.answers.keys())
        - {definition.subject_key}
    )
    if profile.subject_user_id != access.user.id:
        keys -= {
            key
            for key, question in definition.questions.items()
            if question.in_person and key in profile.answers
        }
    fixed_keys = definition.questions.keys() - field_rights.unwritable - keys
    given = {key: value for key, value in values.items() if key not in fixed_keys}
    before, moved = profile.answers, profile.moved_keys
    answer_revisions.apply_changes(
        access,
        edit_scope.EditScope(profile, edit_scope.EditKind.CORRECTION, frozenset(keys), frozenset(keys)),
        given,
        languages,
        keys,
        clock,
    )
    # The record may have changed since, so an answer that is typed again is written again.
    untouched = record_prefill.unchanged_keys(profile)
    profile.tied = {
        key: outcome for key, outcome in profile.tied.items() if is_empty(given.get(key)) or key in untouched
    }
    if changed := {key for key in keys - (moved & untouched) if profile.answers.get(key) != before.get(key)}:
        submit_steps.set_submit_times(profile, clock, languages)
        profile.erased_keys, profile.anonymized_at, profile.archived_at = [], None, None
        if review_rule.apply(profile, ReviewTrigger.PROFILE_UPDATED, changed):
            history.record(profile, Act.SENT, done_at=profile.done_at)
    record_write_back.write_back(access, profile)
