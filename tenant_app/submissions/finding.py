"""Loading submissions. Each query here holds only those that the user may see."""

import uuid
from collections.abc import Sequence

import sqlalchemy as sa
from sqlalchemy.orm import selectinload

from tenant_app.core import paging
from tenant_app.core.database import db
from tenant_app.core.refusals import Forbidden, found
from tenant_app.definition.text import Languages
from tenant_app.directory.models import Person
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import BUILD, READ_RESULTS
from tenant_app.submissions import filters
from tenant_app.submissions.models import IS_REAL, IS_RESULT, Status, Submission
from tenant_app.tenants.access import Access

_KEPT = sa.select(Submission).where(Submission.form_id.in_(sa.select(Form.id).filter_by(deleted_at=None)))


def _personal(access: Access) -> sa.ColumnElement[bool]:
    """Those that the user wrote here, and those that are about them."""
    about_them = Submission.subject_id.in_(sa.select(Person.id).filter_by(user_id=access.user.id))
    theirs = sa.or_(Submission.author_id == access.user.id, about_them)
    return sa.and_(Submission.workspace_id == access.workspace.id, IS_REAL, theirs)


def _visible(access: Access) -> sa.Select[Submission]:
    """A draft is its author's alone. A tenant's admins see a head-office form's results from everywhere."""
    here = Submission.workspace_id == access.workspace.id
    allowed = [_personal(access)]
    if access.can(BUILD):
        allowed.append(sa.and_(here, ~IS_REAL))
    if access.tenant_role and access.workspace.is_head_office:
        here = Submission.form_id.in_(sa.select(Form.id).filter_by(workspace_id=access.workspace.id))
    if access.can(READ_RESULTS):
        allowed.append(sa.and_(here, IS_RESULT))
    return _KEPT.where(sa.or_(*allowed))


def by_id(access: Access, submission_id: uuid.UUID) -> Submission:
    return found(db.session.scalar(_visible(access).where(Submission.id == submission_id)))


def for_writing(access: Access, submission_id: uuid.UUID) -> Submission:
    """Locked. Only its author writes to a submission."""
    query = _visible(access).where(Submission.id == submission_id).with_for_update(key_share=True)
    submission = found(db.session.scalar(query))
    if submission.author_id != access.user.id:
        raise Forbidden
    return submission


def of_form(
    access: Access, form: Form, after: str | None, written_filters: Sequence[str], languages: Languages
) -> paging.Page[Submission]:
    matching = filters.matching(access, form, written_filters, languages)
    query = _visible(access).where(Submission.form_id == form.id, IS_RESULT, matching)
    related = map(
        selectinload, (Submission.author, Submission.subject, Submission.workspace, Submission.version)
    )
    return paging.newest_first(query.options(*related), Submission.submitted_at, after)


def own(access: Access, after: str | None) -> paging.Page[Submission]:
    query = _KEPT.where(_personal(access)).options(
        selectinload(Submission.form), selectinload(Submission.subject)
    )
    return paging.newest_first(query, Submission.updated_at, after)


def own_drafts(access: Access) -> dict[uuid.UUID, Submission]:
    """The latest draft of each form, by the form's id."""
    query = _KEPT.filter_by(workspace_id=access.workspace.id, author_id=access.user.id, status=Status.DRAFT)
    return {draft.form_id: draft for draft in db.session.scalars(query.order_by(Submission.updated_at))}
