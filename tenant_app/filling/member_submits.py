"""Store a form that a signed-in member sends with "Submit" or with "Save my part"."""

from tenant_app.submissions import merging, reading, writing
from tenant_app.submissions.models import Submission
from tenant_app.submissions.writes import Filling, Write
from tenant_app.summary import openings
from tenant_app.tenants.access import Access


def submit(access: Access, target: Filling, write: Write) -> Submission:
    """Submit the answers, and stop counting the form as opened but unfinished."""
    submission = writing.write(access, target, write).stored
    openings.finish(access, submission)
    return submission


def save_part(access: Access, target: Filling, write: Write) -> Submission:
    """Save the answers and leave the rest to others. Raise if one conflicts with an answer stored since."""
    result = writing.write(access, target, write)
    submission = result.stored
    if result.clashes:
        raise merging.AnswersDiffer(target.questionnaire, dict(result.clashes), write.languages)
    if submission.shared:
        # A private draft can keep text that is not yet a valid answer, and a shared checklist cannot.
        reading.refuse(result.errors)
        openings.finish(access, submission)
    return submission
