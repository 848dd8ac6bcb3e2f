"""Making a version live and taking it down, now or at a set time."""

import datetime as dt
from collections.abc import Callable

from tenant_app.core.database import db, now, store
from tenant_app.core.events import Event
from tenant_app.definition import checks, schema
from tenant_app.forms import freezing, locks, policy, versions
from tenant_app.forms.models import Form, FormVersion, VersionStatus
from tenant_app.tenants.access import Access

TIME_CAME = Event("form.time_came")

ON_POLICY_CHANGE: list[Callable[[Form, policy.Policy], None]] = []
"""Called with the form and its former policy, for work that must be part of the publishing transaction."""


def publish(access: Access, form: Form, at: dt.datetime | None = None) -> FormVersion:
    """Make the newest version live, or raise `Faulty`. It takes the place of any that was scheduled."""
    version = versions.newest(form)
    if version is form.published:
        return version
    locks.refuse_if_held(access, form)
    if not freezing.is_allowed(form, checks.check(version.definition)):
        raise freezing.Frozen
    if version.status is VersionStatus.ARCHIVED:
        version = FormVersion(form_id=form.id, definition=version.definition, edited_by_id=access.user.id)
    elif form.scheduled and form.scheduled is not version:
        db.session.delete(form.scheduled)
        db.session.flush()
    version.status, version.published_at, version.published_by_id = (
        VersionStatus.SCHEDULED,
        at,
        access.user.id,
    )
    store(version)
    locks.clear_state(form)
    if at:
        TIME_CAME.emit(delay=at - now(), form_id=form.id)
    else:
        _go_live(form, version)
    versions.refresh(form)
    return version


def _go_live(form: Form, version: FormVersion) -> None:
    last = versions.last_published(form)
    if last:
        last.status = VersionStatus.ARCHIVED
        db.session.flush()
    version.status, version.published_at = VersionStatus.PUBLISHED, now()
    version.number = ((last and last.number) or 0) + 1
    definition, former = schema.stored(version.definition), form.field_policy
    form.title, form.retention_days, form.freezes = (
        definition.title,
        definition.retention_days,
        definition.freeze,
    )
    form.locks = definition.lock
    form.fill_audience, form.read_audience = (
        audience.model_dump(exclude_none=True) if audience else None
        for audience in (definition.fill, definition.read)
    )
    form.field_policy = policy.after_publishing(former, definition)
    form.first_published_at = form.first_published_at or now()
    versions.refresh(form)
    for react in ON_POLICY_CHANGE:
        react(form, former)


def _go_live_unless_frozen(form: Form, version: FormVersion) -> None:
    """The first submission may have come since it was scheduled."""
    if freezing.is_allowed(form, schema.stored(version.definition)):
        _go_live(form, version)
    else:
        unschedule(form)


def unschedule(form: Form) -> None:
    """The scheduled version becomes the draft again. A newer draft was made from it, and so replaces it."""
    if form.scheduled and form.draft:
        db.session.delete(form.scheduled)
    elif version := form.scheduled:
        version.status, version.published_at, version.published_by_id = VersionStatus.DRAFT, None, None
    versions.refresh(form)


def archive(form: Form, at: dt.datetime | None = None) -> None:
    """Take the form off the crew's list. Its submissions stay, and publishing brings it back."""
    form.archive_at = at
    if at:
        TIME_CAME.emit(delay=at - now(), form_id=form.id)
    elif form.published:
        form.published.status = VersionStatus.ARCHIVED
        versions.refresh(form)


def do_what_is_due(form: Form) -> None:
    """In the order in which they were set for. A time that has since been changed leaves nothing due."""
    version = form.scheduled
    plans: list[tuple[dt.datetime | None, Callable[[], None]]] = [(form.archive_at, lambda: archive(form))]
    if version:
        plans.append((version.published_at, lambda: _go_live_unless_frozen(form, version)))
    for _, act in sorted(((at, act) for at, act in plans if at and at <= now()), key=lambda plan: plan[0]):
        act()
