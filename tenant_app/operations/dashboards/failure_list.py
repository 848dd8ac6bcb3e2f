"""Lists the failing answers of a period, for the dashboard and the API."""

import pydantic
from sqlalchemy.orm import contains_eager

from tenant_app.core.db import pagination
from tenant_app.organizations.tenants import business_days
from tenant_app.organizations.tenants.access import Access
from tenant_app.results.inbox.period_filter import Period
from tenant_app.submissions.models import Failure, Submission
from tenant_app.submissions.reading import failure_reports


class FailurePeriod(Period):
    """The filters of a list of failures."""

    today: bool = pydantic.Field(False, description="Only each location's own current business day.")


def page(access: Access, period: FailurePeriod) -> pagination.Page[Failure]:
    """Return one page of failures, newest first, with the related rows that are needed to describe them."""
    about = contains_eager(Failure.submission)
    related = [
        about.selectinload(relation)
        for relation in (Submission.form, Submission.workspace, Submission.subject, Submission.supplier)
    ]
    query = failure_reports.visible(access).where(period.matching(Failure.workspace_id, Failure.business_day))
    if period.today:
        query = query.where(business_days.is_today(access, Failure.workspace_id, Failure.business_day))
    return pagination.newest_first(query.options(*related), Failure.at, period.after)
