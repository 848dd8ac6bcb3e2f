"""Publish and archive the versions of a form or a document, at once or at a set time.

The caller must hold the lock on the form's or the document's row.
"""

import datetime as dt
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

from tenant_app.core.db import scope
from tenant_app.core.db.database import db, now, store
from tenant_app.recordkeeping.versioning import version_history
from tenant_app.recordkeeping.versioning.models import V, Version, Versioned, VersionStatus

T = TypeVar("T", bound=Versioned[Any])


@dataclass(frozen=True)
class Lifecycle(Generic[T, V]):
    """Moves versions between states. Forms and documents each make one, with their own callbacks."""

    wake_at: Callable[[T, dt.datetime], None]
    """Schedules a job that calls `do_what_is_due` at the given time."""
    went_live: Callable[[T, V], None]
    """Is called just after a version goes live."""
    may_still_go_live: Callable[[T, V], bool] = lambda thing, version: True
    """Is asked when a scheduled version's time comes. If it says no, the version is unscheduled."""

    def publish(self, thing: T, user_id: uuid.UUID, at: dt.datetime | None = None) -> V:
        """Publish the newest version, at once or at `at`, and return it. The caller has checked it.

        It replaces any version that was scheduled. An archived version is published as a new copy.
        """
        version: V = version_history.newest(thing)
        if version is thing.published:
            return version
        if version.status is VersionStatus.ARCHIVED:
            version = thing.new_version(definition=version.definition, edited_by_id=user_id)
        elif thing.scheduled and thing.scheduled is not version:
            db.session.delete(thing.scheduled)
            # Only one version may be scheduled, and a single flush would run the update before the delete.
            db.session.flush()
        version.status, version.published_at, version.published_by_id = VersionStatus.SCHEDULED, at, user_id
        store(version)
        if at:
            self.wake_at(thing, at)
        else:
            self._go_live(thing, version)
        version_history.refresh(thing)
        return version

    def _go_live(self, thing: T, version: V) -> None:
        last = version_history.last_published(thing)
        if thing.published:
            _retire(thing.published, version.published_by_id)
        version.status, version.published_at = VersionStatus.PUBLISHED, now()
        version.number = ((last and last.number) or 0) + 1
        thing.first_published_at = thing.first_published_at or now()
        version_history.refresh(thing)
        self.went_live(thing, version)

    def unschedule(self, thing: T) -> None:
        """Turn the scheduled version back into the draft, or delete it if there is a newer draft."""
        if thing.scheduled and thing.draft:
            db.session.delete(thing.scheduled)
        elif version := thing.scheduled:
            version.status, version.published_at, version.published_by_id = VersionStatus.DRAFT, None, None
        version_history.refresh(thing)

    def archive(self, thing: T, at: dt.datetime | None = None) -> None:
        """Archive the published version, at once or at `at`. Publishing again brings the thing back.

        It is credited to the acting user, or in a job to the user who scheduled it.
        """
        user_id = scope.current().actor_id or thing.archive_by_id
        thing.archive_at, thing.archive_by_id = at, user_id if at else None
        if at:
            self.wake_at(thing, at)
        elif thing.published:
            _retire(thing.published, user_id)
            version_history.refresh(thing)

    def do_what_is_due(self, thing: T) -> None:
        """Carry out the scheduled publishing and archiving whose times have come, the earlier first.

        A job for a time that has since been changed finds nothing due.
        """
        plans: list[tuple[dt.datetime | None, Callable[[], None]]] = [
            (thing.archive_at, lambda: self.archive(thing))
        ]
        if thing.scheduled:
            plans.append(
                (thing.scheduled.published_at, partial(self._try_going_live, thing, thing.scheduled))
            )
        due = [(at, act) for at, act in plans if at and at <= now()]
        for _, act in sorted(due, key=lambda plan: plan[0]):
            act()

    def _try_going_live(self, thing: T, version: V) -> None:
        if self.may_still_go_live(thing, version):
            self._go_live(thing, version)
        else:
            self.unschedule(thing)


def _retire(version: Version, user_id: uuid.UUID | None) -> None:
    """Archive a version, and flush so that the unique index lets another be published."""
    version.status, version.archived_at, version.archived_by_id = VersionStatus.ARCHIVED, now(), user_id
    db.session.flush()
