"""Decide what one user may do with one submission: read it, review it, and see or write each answer."""

from tenant_app.definition.fields.lookups import Lookup
from tenant_app.definition.schema import Definition
from tenant_app.forms import catalog, policy
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import REVIEW
from tenant_app.organizations.tenants.access import Access, Filler
from tenant_app.submissions.models import Submission


def policy_of(submission: Submission) -> policy.Policy:
    """Return the field policy that governs a submission.

    A test is held to the policy that its version would have if it were published.
    """
    if submission.tested_as:
        return policy.after_publishing(submission.form.field_policy, submission.questionnaire.definition)
    return submission.form.field_policy


def of(access: Filler, submission: Submission) -> policy.FieldRights:
    """Return the fields of a submission that this person may not read or write.

    A test uses its tried roles.
    """
    if submission.tested_as:
        return policy.rights(policy_of(submission), {*submission.tested_as.split()})
    is_subject = submission.subject_user_id == access.user.id if access.user else submission.by_link
    return for_filling(access, submission.form, submission.questionnaire.definition, is_subject=is_subject)


def for_filling(
    access: Filler, form: Form, definition: Definition, *, is_subject: bool = False
) -> policy.FieldRights:
    """Return the fields of a form that this person may not read or write.

    A visitor is never shown the list of people, of contacts or of suppliers.
    """
    rights = policy.rights(form.field_policy, access.roles, is_subject=is_subject)
    if access.user:
        return rights
    private = {
        key
        for key, question in definition.questions.items()
        if isinstance(question, Lookup) and not question.for_visitors
    }
    return policy.FieldRights(rights.unreadable, rights.unwritable | private)


def withheld_keys(access: Filler, submission: Submission) -> frozenset[str]:
    """Return the keys whose answers the user is not shown.

    In their own draft, they see what they may write.
    """
    rights = of(access, submission)
    is_own_draft = not submission.submitted_at and submission.author_id == (access.user and access.user.id)
    return rights.unreadable & rights.unwritable if is_own_draft else rights.unreadable


def may_read(access: Access, submission: Submission) -> bool:
    """Return whether the user may read it as one of the form's results, and not just as their own."""
    is_here = submission.workspace_id == access.workspace.id or access.sees_everywhere
    # Nobody reads what is being written about them before it is submitted or has a section for them.
    too_early = (
        submission.is_draft
        and is_about(access, submission)
        and not any(stage.for_subject for stage in submission.stages.values())
    )
    return is_here and submission.is_on_record and not too_early and catalog.may_read(access, submission.form)


def is_about(access: Access, submission: Submission) -> bool:
    """Return whether someone else wrote the submission about this user."""
    return access.user.id == submission.subject_user_id and access.user.id != submission.author_id


def may_review(access: Access, submission: Submission) -> bool:
    """Return whether the submission has been sent, and the user may review it.

    Nobody reviews what another wrote about them, nor what belongs to a location that is not open.
    """
    return submission.submitted_at is not None and may_oversee(access, submission)


def may_oversee(access: Access, submission: Submission) -> bool:
    """Do as `may_review` does, but allow an unfinished shared checklist, whose failures need a manager."""
    may = access.can(REVIEW) and may_read(access, submission)
    return may and submission.workspace.is_open and not is_about(access, submission)
