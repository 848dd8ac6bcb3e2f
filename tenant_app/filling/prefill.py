"""Prefill a new form page with what is known of the person or supplier it is about, or with their profile."""

import dataclasses

from flask import request

from tenant_app.core import language
from tenant_app.core.refusals import found
from tenant_app.filling.form_page import FormPage
from tenant_app.forms.models import Form, FormVersion
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions import history, submission_rights
from tenant_app.submissions.models import Submission
from tenant_app.submissions.writing import answer_merge, profiles, record_prefill, subjects


def _key_of(profile: Submission) -> str:
    return f"{profile.id}.{history.revision_count(profile)}"


def prefilled_page(access: Access, form: Form, version: FormVersion, sheet: FormPage) -> FormPage:
    """Return the page prefilled for the record that the URL names as `about`.

    If the user has yet to pick a subject, nothing comes from a subject's record.
    """
    definition, languages = sheet.questionnaire.definition, language.preferred()
    key, about = definition.subject_key, request.args.get("about")
    if not definition.ties and definition.purpose != "profile" and not about:
        return sheet
    is_open = key and key not in sheet.closed
    if is_open and not about:
        return sheet.with_records(access, None)
    named = {key: about} if key and is_open else {}
    record = subjects.find_for_values(access, definition, named)
    if named:
        sheet = dataclasses.replace(sheet, typed=sheet.typed | named, about=found(record))
    if not (profile := profiles.lock_existing(access, form, version, named)):
        return sheet.with_records(access, record)
    withheld, known = (
        submission_rights.withheld_keys(access, profile),
        record_prefill.starting_answers(access, definition, record, profile),
    )
    answers = {
        key: answer
        for key, answer in profiles.answers_that_fit(profile, version).items()
        if key not in withheld
    }
    # An answer that is still on its way to the record is newer than what that has.
    newer = record_prefill.pending_keys(profile) & answers.keys() - record_prefill.unchanged_keys(profile)
    settled = {key: answer for key, answer in answers.items() if key in profile.tied}
    blank = dataclasses.replace(
        sheet, typed=named, key=_key_of(profile), sent=answers, prefilled=profile.prefilled
    )
    current = settled | {key: answer for key, answer in known.items() if key not in newer}
    stored = answer_merge.as_typed(
        profile, languages, with_unsent=False, questionnaire=sheet.questionnaire, answers=answers
    )
    return blank.holding(answers, {}, languages).starting_with(current).having_seen(stored)
