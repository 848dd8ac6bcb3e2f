"""Lists the failures of a period, for the dashboard and the API."""

from sqlalchemy.orm import contains_eager

from tenant_app.core import paging
from tenant_app.inbox.periods import Period
from tenant_app.submissions import failure_reports
from tenant_app.submissions.models import Failure, Submission
from tenant_app.tenants.access import Access


def page(access: Access, period: Period) -> paging.Page[Failure]:
    """Return the newest first, with all that `failure_reports` needs to describe them."""
    about = contains_eager(Failure.submission)
    related = [
        about.selectinload(relation)
        for relation in (Submission.form, Submission.workspace, Submission.subject, Submission.supplier)
    ]
    query = failure_reports.visible(access).where(period.matching(Failure.workspace_id, Failure.business_day))
    return paging.newest_first(query.options(*related), Failure.at, period.after)
