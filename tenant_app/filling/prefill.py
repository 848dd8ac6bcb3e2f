"""Prefill a new form page with what is known of the person or supplier it is about, or with their profile."""

import dataclasses

from flask import request

from tenant_app.core import language
from tenant_app.core.refusals import found
from tenant_app.filling.sheet import Sheet
from tenant_app.forms.models import Form, FormVersion
from tenant_app.submissions import history, merging, profiles, rights, subjects, ties
from tenant_app.submissions.models import Submission
from tenant_app.tenants.access import Access


def _key_of(profile: Submission) -> str:
    return f"{profile.id}.{history.revisions(profile)}"


def started(access: Access, form: Form, version: FormVersion, sheet: Sheet) -> Sheet:
    """Return the page prefilled for the record that the URL names as `about`.

    If the user has yet to pick a subject, nothing comes from a subject's record.
    """
    definition, languages = sheet.questionnaire.definition, language.wanted()
    key, about = definition.subject_key, request.args.get("about")
    if not definition.ties and definition.purpose != "profile" and not about:
        return sheet
    is_open = key and key not in sheet.closed
    if is_open and not about:
        return sheet.with_records(access, None)
    named = {key: about} if key and is_open else {}
    record = subjects.meant(access, definition, named)
    if named:
        sheet = dataclasses.replace(sheet, typed=sheet.typed | named, about=found(record))
    if not (profile := profiles.existing(access, form, version, named)):
        return sheet.with_records(access, record)
    withheld, known = rights.withheld(access, profile), ties.starting(access, definition, record, profile)
    answers = {
        key: answer for key, answer in profiles.carried(profile, version).items() if key not in withheld
    }
    # An answer that is still on its way to the record is newer than what that has.
    newer = ties.pending_keys(profile) & answers.keys() - ties.untouched(profile)
    settled = {key: answer for key, answer in answers.items() if key in profile.tied}
    blank = dataclasses.replace(
        sheet, typed=named, key=_key_of(profile), sent=answers, prefilled=profile.prefilled
    )
    current = settled | {key: answer for key, answer in known.items() if key not in newer}
    stored = merging.as_typed(
        profile, languages, with_unsent=False, questionnaire=sheet.questionnaire, answers=answers
    )
    return blank.holding(answers, {}, languages).starting_with(current).having_seen(stored)
