"""Loading submissions. Each query here holds only those that the user may see."""

import uuid

import sqlalchemy as sa
from sqlalchemy.orm import selectinload

from tenant_app.core import paging
from tenant_app.core.database import db
from tenant_app.core.refusals import Forbidden, found
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import READ_RESULTS
from tenant_app.submissions.models import Status, Submission
from tenant_app.tenants.access import Access


def _visible(access: Access) -> sa.Select[Submission]:
    """A draft is its author's alone. A tenant's admins see a head-office form's results from everywhere."""
    here = Submission.workspace_id == access.workspace.id
    own = sa.and_(here, Submission.author_id == access.user.id)
    if not access.can(READ_RESULTS):
        return sa.select(Submission).where(own)
    if access.tenant_role and access.workspace.is_head_office:
        here = Submission.form_id.in_(sa.select(Form.id).where(Form.workspace_id == access.workspace.id))
    return sa.select(Submission).where(sa.or_(own, sa.and_(here, Submission.status == Status.SUBMITTED)))


def by_id(access: Access, submission_id: uuid.UUID) -> Submission:
    return found(db.session.scalar(_visible(access).where(Submission.id == submission_id)))


def for_writing(access: Access, submission_id: uuid.UUID) -> Submission:
    """Locked. Only its author writes to a submission."""
    query = _visible(access).where(Submission.id == submission_id).with_for_update(key_share=True)
    submission = found(db.session.scalar(query))
    if submission.author_id != access.user.id:
        raise Forbidden
    return submission


def of_form(access: Access, form: Form, after: str | None) -> paging.Page[Submission]:
    query = _visible(access).where(Submission.form_id == form.id, Submission.status == Status.SUBMITTED)
    related = (selectinload(one) for one in (Submission.author, Submission.workspace, Submission.version))
    return paging.newest_first(query.options(*related), Submission.submitted_at, after)


def _own(access: Access) -> sa.Select[Submission]:
    return sa.select(Submission).filter_by(workspace_id=access.workspace.id, author_id=access.user.id)


def own(access: Access, after: str | None) -> paging.Page[Submission]:
    return paging.newest_first(
        _own(access).options(selectinload(Submission.form)), Submission.updated_at, after
    )


def own_drafts(access: Access) -> dict[uuid.UUID, Submission]:
    """The latest draft of each form, by the form's id."""
    query = _own(access).where(Submission.status == Status.DRAFT).order_by(Submission.updated_at)
    return {draft.form_id: draft for draft in db.session.scalars(query)}
