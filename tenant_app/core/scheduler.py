"""The process that relays the outbox and starts each night's work."""

import datetime as dt
import logging
import threading

import redis
import sqlalchemy as sa
from flask import Flask
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core import jobs, logs, scope
from tenant_app.core.database import Base, db, now
from tenant_app.core.events import Event
from tenant_app.core.settings import settings

log = logging.getLogger(__name__)

POLL_SECONDS = 0.2
NIGHT_BEGAN = Event("night.began")


class Night(Base):
    """A night whose work was started. The key lets only one scheduler start it."""

    __tablename__ = "nights"

    day: Mapped[dt.date] = mapped_column(primary_key=True)


def latest_night(instant: dt.datetime) -> dt.date:
    return instant.date() - dt.timedelta(days=instant.time() < settings().nightly_at)


def begin_night(day: dt.date) -> None:
    with scope.across_tenants("nights belong to no tenant"):
        first = db.session.scalar(insert(Night).values(day=day).on_conflict_do_nothing().returning(Night.day))
    if first:
        with scope.within(tenant_id=scope.SYSTEM_TENANT):
            NIGHT_BEGAN.emit()
    db.session.commit()


def run(app: Flask, stop: threading.Event) -> None:
    """A night that passed while no scheduler ran is made up for at once."""
    begun = None
    while not stop.is_set():
        try:
            with app.app_context():
                if (night := latest_night(now())) != begun:
                    begin_night(night)
                    begun = night
                pause = 0 if jobs.relay() == jobs.BATCH else POLL_SECONDS
        except (sa.exc.OperationalError, sa.exc.InterfaceError, redis.RedisError) as error:
            log.warning("Waiting for the database or the queue: %s", logs.first_line(error))
            pause = 2
        stop.wait(pause)
