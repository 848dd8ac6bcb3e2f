"""Applies a form's policy to one user and one submission."""

from tenant_app.definition.fields.person import PersonField
from tenant_app.definition.schema import Definition
from tenant_app.forms import policy
from tenant_app.forms.models import Form
from tenant_app.submissions.models import Submission
from tenant_app.tenants.access import Filler


def policy_of(submission: Submission) -> policy.Policy:
    """A test is held to the policy that its version would have if it were published."""
    if submission.tested_as:
        return policy.after_publishing(submission.form.field_policy, submission.questionnaire.definition)
    return submission.form.field_policy


def of(access: Filler, submission: Submission) -> policy.Rights:
    if submission.tested_as:
        return policy.rights(policy_of(submission), {submission.tested_as})
    is_subject = bool(access.user and submission.subject and submission.subject.user_id == access.user.id)
    return for_filling(access, submission.form, submission.questionnaire.definition, is_subject=is_subject)


def for_filling(
    access: Filler, form: Form, definition: Definition, *, is_subject: bool = False
) -> policy.Rights:
    """A visitor is never shown the list of people."""
    rights = policy.rights(form.field_policy, access.roles, is_subject=is_subject)
    if access.user:
        return rights
    people = {key for key, question in definition.questions.items() if isinstance(question, PersonField)}
    return policy.Rights(rights.unreadable, rights.unwritable | people)


def withheld(access: Filler, submission: Submission) -> frozenset[str]:
    """The keys whose answers the user is not shown. In their own draft, they see what they may write."""
    rights = of(access, submission)
    return rights.unreadable & rights.unwritable if submission.is_draft else rights.unreadable
