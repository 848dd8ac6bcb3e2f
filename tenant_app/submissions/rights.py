"""Applies a form's policy to one user and one submission."""

from tenant_app.forms import policy
from tenant_app.submissions.models import Submission
from tenant_app.tenants.access import Access


def policy_of(submission: Submission) -> policy.Policy:
    """A test is held to the policy that its version would have if it were published."""
    if submission.tested_as:
        return policy.after_publishing(submission.form.field_policy, submission.questionnaire.definition)
    return submission.form.field_policy


def of(access: Access, submission: Submission) -> policy.Rights:
    if submission.tested_as:
        return policy.rights(policy_of(submission), {submission.tested_as})
    is_subject = submission.subject is not None and submission.subject.user_id == access.user.id
    return policy.rights(policy_of(submission), access.roles, is_subject=is_subject)


def withheld(access: Access, submission: Submission) -> frozenset[str]:
    """The keys whose answers the user is not shown. In their own draft, they see what they may write."""
    rights = of(access, submission)
    return rights.unreadable & rights.unwritable if submission.is_draft else rights.unreadable
