import uuid
from collections.abc import Sequence, Set

from tenant_app.actions import fixing
from tenant_app.actions.models import Action
from tenant_app.core.database import db
from tenant_app.definition.fields.fallible import Fallible
from tenant_app.forms import catalog
from tenant_app.forms.permissions import REVIEW
from tenant_app.notices import posting
from tenant_app.notices.models import Kind
from tenant_app.submissions import recording, rights
from tenant_app.submissions.models import Submission
from tenant_app.tenants.access import Access, everyone_in


def follow_failures(submission: Submission, keys: Set[str]) -> None:
    """In the submit's own transaction, so that its author sees the action at once."""
    questions = submission.questionnaire.definition.questions
    failed = [one for key, one in questions.items() if key in keys and isinstance(one, Fallible)]
    for question in failed:
        if "action" in question.consequences:
            fixing.open_for(submission, question)
    if loud := [one for one in failed if "notify" in one.consequences]:
        everyone = everyone_in(submission.workspace_id)
        for user_id in {one.user.id for question in loud for one in _told_of(submission, question, everyone)}:
            posting.post(Kind.FAILURE, submission, user_id)


def _told_of(submission: Submission, question: Fallible, everyone: list[Access]) -> Sequence[Access]:
    able = [
        one
        for one in everyone
        if catalog.may_read(one, submission.form)
        and question.key not in rights.of(one, submission).unreadable
    ]
    if question.notify:
        return [one for one in able if not one.roles.isdisjoint(question.notify)]
    return posting.nearest([one for one in able if one.can(REVIEW)])


recording.ON_FAILURE.append(follow_failures)


@fixing.ACTION_DUE.listener(name="tell_if_overdue")
def tell_if_overdue(action_id: uuid.UUID) -> None:
    action = db.session.get(Action, action_id, with_for_update={"key_share": True})
    if action and action.is_overdue and not action.told_overdue and not action.submission.deleted_at:
        action.told_overdue = True
        fixing.tell(Kind.ACTION_OVERDUE, action, posting.nearest(fixing.managers(action)), action.assignee_id)
