"""A page that starts with what is known of its subject, and a profile that is sent again."""

import dataclasses

from flask import request

from tenant_app.core import language
from tenant_app.core.refusals import found
from tenant_app.definition.conditions import is_empty
from tenant_app.filling import sending
from tenant_app.filling.sheet import Sheet
from tenant_app.forms.models import Form, FormVersion
from tenant_app.submissions import history, profiles, rights, subjects, ties
from tenant_app.submissions.models import Submission
from tenant_app.submissions.turns import AlreadySubmitted
from tenant_app.tenants.access import Access


def _key_of(profile: Submission) -> str:
    return f"{profile.id}.{history.revisions(profile)}"


def started(access: Access, form: Form, version: FormVersion, sheet: Sheet) -> Sheet:
    """About the record that the address names as `about`. Where the subject is still open, about nobody."""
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
    answers = {key: one for key, one in profiles.carried(profile, version).items() if key not in withheld}
    # An answer that is still on its way to the record is newer than what that has.
    newer = ties.pending_keys(profile) & answers.keys() - ties.untouched(profile)
    settled = {key: one for key, one in answers.items() if key in profile.tied}
    blank = dataclasses.replace(
        sheet, typed=named, key=_key_of(profile), sent=answers, prefilled=profile.prefilled
    )
    current = settled | {key: one for key, one in known.items() if key not in newer}
    return blank.holding(answers, {}, languages).starting_with(current)


def update(access: Access, profile: Submission, version: FormVersion, sheet: Sheet) -> None:
    """A page that was drawn without the profile, as one kept on the device is, only adds to it."""
    was_drawn, before = sheet.key.startswith(str(profile.id)), _key_of(profile)
    profiles.move_to(profile, version)
    values = sending.values_of(sheet, profile)
    known = profile.questionnaire.definition.questions
    given = {key: one for key, one in values.items() if key in known and (was_drawn or not is_empty(one))}
    profiles.update(access, profile, given, language.wanted())
    if was_drawn and sheet.key != before != _key_of(profile):
        raise AlreadySubmitted
