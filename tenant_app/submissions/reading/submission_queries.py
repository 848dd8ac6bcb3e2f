"""Load submissions for a user. Each query here holds only those that the user may see."""

import uuid
from collections import defaultdict
from collections.abc import Sequence

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONPATH
from sqlalchemy.orm import selectinload

from tenant_app.core.db import pagination
from tenant_app.core.db.database import db
from tenant_app.core.refusals import Forbidden, NotFound, found
from tenant_app.directory.models import Person
from tenant_app.forms import policy
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import BUILD, READ_RESULTS
from tenant_app.organizations.tenants.access import Access, WorkspaceArchived, WorkspaceSuspended
from tenant_app.submissions.erasure.closed_submissions import SubmissionAnonymized
from tenant_app.submissions.models import (
    IS_BEGUN,
    IS_CLOSED,
    IS_ON_RECORD,
    IS_REAL,
    IS_SENT,
    AnswerMark,
    Review,
    SectionRecord,
    Status,
    Submission,
)

_OF_A_KEPT_FORM = Submission.form_id.in_(sa.select(Form.id).filter_by(deleted_at=None))
_KEPT = sa.select(Submission).where(_OF_A_KEPT_FORM, Submission.deleted_at.is_(None))


def _with_stage(*conditions: sa.ColumnElement[bool]) -> sa.ColumnElement[bool]:
    return Submission.id.in_(sa.select(SectionRecord.submission_id).where(*conditions))


def _is_about_user(access: Access) -> sa.ColumnElement[bool]:
    return Submission.subject_id.in_(sa.select(Person.id).filter_by(user_id=access.user.id))


_HAS_COME_TO_SUBJECT = sa.or_(
    Submission.status == Status.SUBMITTED, _with_stage(SectionRecord.for_subject.is_(True))
)


def involves_user(access: Access) -> sa.ColumnElement[bool]:
    """Match the submissions here that the user wrote, was handed or answered part of.

    Those about the user match too, once they are submitted or have a section for them.
    """
    is_involved = sa.or_(
        Submission.author_id == access.user.id,
        Submission.delegate_id == access.user.id,
        sa.and_(_is_about_user(access), _HAS_COME_TO_SUBJECT),
        _with_stage(SectionRecord.assignee_id == access.user.id),
        sa.and_(
            IS_ON_RECORD,
            Submission.id.in_(sa.select(AnswerMark.submission_id).filter_by(by_id=access.user.id)),
        ),
    )
    return sa.and_(Submission.workspace_id == access.workspace.id, IS_REAL, is_involved, _OF_A_KEPT_FORM)


def readable_forms(access: Access) -> sa.Select[uuid.UUID]:
    """Select the ids of the forms whose results the user may read."""
    audiences = db.session.scalars(
        sa.select(Form.read_audience).where(Form.read_audience.is_not(None)).distinct()
    )
    admitted = [
        Form.read_audience == audience
        for audience in audiences
        if policy.audience_includes(audience, access.roles)
    ]
    forms = sa.select(Form.id).where(
        Form.deleted_at.is_(None), sa.or_(Form.read_audience.is_(None), *admitted)
    )
    return forms.where(sa.true() if access.can(READ_RESULTS) else sa.false())


def is_readable_result(access: Access, *, with_begun: bool = False) -> sa.ColumnElement[bool]:
    """Match what was sent to the forms whose results the user may read, the trash included.

    This is `submission_rights.may_read` in SQL. `with_begun` adds the shared checklists that nobody has
    submitted.
    """
    if not access.can(READ_RESULTS):
        return sa.false()
    forms = readable_forms(access)
    here = sa.true() if access.sees_everywhere else Submission.workspace_id == access.workspace.id
    by_another = Submission.author_id.is_distinct_from(access.user.id)
    too_early = sa.and_(~_HAS_COME_TO_SUBJECT, by_another, _is_about_user(access)).is_(True)
    # `IS TRUE` keeps the forms a test of each row. As a join, the rows may be read once for each form.
    counts = IS_ON_RECORD if with_begun else IS_SENT
    return sa.and_(here, counts, Submission.form_id.in_(forms).is_(True), ~too_early)


def forms_by_unreadable_keys(access: Access) -> dict[frozenset[str], list[uuid.UUID]]:
    """Return the ids of the forms with fields that the user may not read, by the keys of those fields."""
    restricts = Form.field_policy.path_exists(sa.cast("$.*.read", JSONPATH))
    found_in: dict[frozenset[str], list[uuid.UUID]] = defaultdict(list)
    for form_id, field_policy in db.session.execute(sa.select(Form.id, Form.field_policy).where(restricts)):
        if keys := policy.rights(field_policy, access.roles).unreadable:
            found_in[keys].append(form_id)
    return found_in


def visible(access: Access) -> sa.Select[Submission]:
    """Select every submission that the user may open, leaving out the trash.

    A draft is its author's alone, until they hand it over or send a section of it.
    """
    tests = sa.and_(Submission.workspace_id == access.workspace.id, ~IS_REAL)
    readable = is_readable_result(access, with_begun=True)
    return _KEPT.where(sa.or_(involves_user(access), readable, tests if access.can(BUILD) else sa.false()))


def by_id(access: Access, submission_id: uuid.UUID) -> Submission:
    """Return a submission that the user may open, or raise `NotFound`."""
    return found(db.session.scalar(visible(access).where(Submission.id == submission_id)))


def lock_submission(access: Access, submission_id: uuid.UUID) -> Submission:
    """Lock and return a submission that the user may open. The caller decides whether they may change it."""
    query = visible(access).where(Submission.id == submission_id).with_for_update(key_share=True)
    return found(db.session.scalar(query.execution_options(populate_existing=True)))


def for_writing(access: Access, submission_id: uuid.UUID) -> Submission:
    """Lock and return a submission that is the user's own or has been handed to them, else raise."""
    try:
        return _lock_own(access, submission_id)
    except (NotFound, Forbidden):
        # Its subject may have been writing their section. Nothing says any longer who that was, so whoever
        # works here and has the address is told the reason, and nothing else.
        lost_subject = _KEPT.filter_by(id=submission_id, workspace_id=access.workspace.id, subject_id=None)
        if db.session.scalar(lost_subject.where(IS_CLOSED, _with_stage(SectionRecord.for_subject.is_(True)))):
            raise SubmissionAnonymized from None
        raise


def _lock_own(access: Access, submission_id: uuid.UUID) -> Submission:
    submission = lock_submission(access, submission_id)
    holders = {submission.author_id, submission.delegate_id}
    if submission.is_staged:
        holders |= {submission.subject_user_id, *(stage.assignee_id for stage in submission.stages.values())}
    if access.user.id not in holders:
        raise Forbidden
    # An admin reaches their own from the head office too, where the guard sees nothing amiss.
    if not (place := submission.workspace).is_open:
        raise WorkspaceSuspended(place) if place.suspension_reason else WorkspaceArchived
    return submission


def own_page(access: Access, after: str | None) -> pagination.Page[Submission]:
    """Return one page of the submissions that involve the user, the latest changed first."""
    query = _KEPT.where(involves_user(access), ~IS_BEGUN).options(
        selectinload(Submission.form), selectinload(Submission.subject)
    )
    return pagination.newest_first(query, Submission.updated_at, after)


def own_drafts(access: Access) -> dict[uuid.UUID, Submission]:
    """Return the latest draft of each form that is still with the user, by the form's id."""
    query = _KEPT.filter_by(
        workspace_id=access.workspace.id, author_id=access.user.id, submitted_at=None, delegate_id=None
    )
    return {draft.form_id: draft for draft in db.session.scalars(query.order_by(Submission.updated_at))}


def possibly_waiting(access: Access) -> Sequence[Submission]:
    """Return up to 50 submissions that may be waiting for the user. `edit_scope.open_to` tells which are."""
    # Each of these has an index. With OR between them, all of the location's submissions would be read.
    ids = sa.select(Submission.id).filter_by(workspace_id=access.workspace.id).correlate(None)
    open_ids = sa.union_all(
        ids.filter_by(review=Review.CHANGES_REQUESTED),
        ids.filter_by(delegate_id=access.user.id, status=Status.DRAFT),
        sa.select(SectionRecord.submission_id).filter_by(sent_at=None),
    )
    query = _KEPT.where(involves_user(access), Submission.id.in_(open_ids), Submission.archived_at.is_(None))
    query = query.where(~IS_CLOSED)
    related = map(selectinload, (Submission.form, Submission.subject, Submission.stages))
    # An optional section stays open for ever, and must not crowd out what someone is waiting for.
    handed = _with_stage(SectionRecord.sent_at.is_(None), SectionRecord.assignee_id == access.user.id)
    asked = sa.or_(Submission.review == Review.CHANGES_REQUESTED, handed).is_(True)
    order = (asked.desc(), (Submission.status == Status.DRAFT).desc(), Submission.updated_at.desc())
    return db.session.scalars(query.options(*related).order_by(*order).limit(50)).all()


def awaiting_witness(access: Access) -> sa.Select[Submission]:
    """Select the submissions in which the user was asked to witness that someone refuses their section.

    A witness is told whom and what it is about, and is shown no answer.
    """
    is_open = sa.or_(SectionRecord.sent_at.is_(None), SectionRecord.review == Review.CHANGES_REQUESTED)
    asked = _with_stage(SectionRecord.witness_id == access.user.id, is_open)
    return _KEPT.where(Submission.workspace_id == access.workspace.id, asked)
