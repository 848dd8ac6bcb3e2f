"""Making a version live and taking it down, now or at a set time. Callers hold the thing's row lock."""

import datetime as dt
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

from tenant_app.core import scope
from tenant_app.core.database import db, now, store
from tenant_app.lifecycle import versions
from tenant_app.lifecycle.models import V, Version, Versioned, VersionStatus

T = TypeVar("T", bound=Versioned[Any])


@dataclass(frozen=True)
class Lifecycle(Generic[T, V]):
    wake_at: Callable[[T, dt.datetime], None]
    """Has a job call `do_what_is_due` then."""
    went_live: Callable[[T, V], None]
    may_still_go_live: Callable[[T, V], bool] = lambda thing, version: True
    """Asked when a scheduled version's time comes. If not, it becomes the draft again."""

    def publish(self, thing: T, user_id: uuid.UUID, at: dt.datetime | None = None) -> V:
        """The newest version, which the caller has checked. It takes the place of any that was scheduled."""
        version: V = versions.newest(thing)
        if version is thing.published:
            return version
        if version.status is VersionStatus.ARCHIVED:
            version = thing.new_version(definition=version.definition, edited_by_id=user_id)
        elif thing.scheduled and thing.scheduled is not version:
            db.session.delete(thing.scheduled)
            db.session.flush()
        version.status, version.published_at, version.published_by_id = VersionStatus.SCHEDULED, at, user_id
        store(version)
        if at:
            self.wake_at(thing, at)
        else:
            self._go_live(thing, version)
        versions.refresh(thing)
        return version

    def _go_live(self, thing: T, version: V) -> None:
        last = versions.last_published(thing)
        if thing.published:
            _retire(thing.published, version.published_by_id)
        version.status, version.published_at = VersionStatus.PUBLISHED, now()
        version.number = ((last and last.number) or 0) + 1
        thing.first_published_at = thing.first_published_at or now()
        versions.refresh(thing)
        self.went_live(thing, version)

    def unschedule(self, thing: T) -> None:
        """The scheduled version becomes the draft again. A newer draft, made from it, replaces it."""
        if thing.scheduled and thing.draft:
            db.session.delete(thing.scheduled)
        elif version := thing.scheduled:
            version.status, version.published_at, version.published_by_id = VersionStatus.DRAFT, None, None
        versions.refresh(thing)

    def archive(self, thing: T, at: dt.datetime | None = None) -> None:
        """In the name of whoever is acting, or set the time. Publishing brings it back."""
        user_id = scope.current().actor_id or thing.archive_by_id
        thing.archive_at, thing.archive_by_id = at, user_id if at else None
        if at:
            self.wake_at(thing, at)
        elif thing.published:
            _retire(thing.published, user_id)
            versions.refresh(thing)

    def do_what_is_due(self, thing: T) -> None:
        """In the order in which they were set for. A time that has since been changed leaves nothing due."""
        plans: list[tuple[dt.datetime | None, Callable[[], None]]] = [
            (thing.archive_at, lambda: self.archive(thing))
        ]
        if thing.scheduled:
            plans.append(
                (thing.scheduled.published_at, partial(self._try_going_live, thing, thing.scheduled))
            )
        for _, act in sorted(
            ((at, act) for at, act in plans if at and at <= now()), key=lambda plan: plan[0]
        ):
            act()

    def _try_going_live(self, thing: T, version: V) -> None:
        if self.may_still_go_live(thing, version):
            self._go_live(thing, version)
        else:
            self.unschedule(thing)


def _retire(version: Version, user_id: uuid.UUID | None) -> None:
    version.status, version.archived_at, version.archived_by_id = VersionStatus.ARCHIVED, now(), user_id
    db.session.flush()
