"""The outbox: a change and the work that follows from it are committed together, or not at all."""

import datetime as dt
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

import pydantic
import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.database import PREPARED, Base, db, now
from tenant_app.core.scope import Tenanted

QueueName = Literal["default", "assistant", "pdf", "webhooks", "exports"]
Handler = TypeVar("Handler", bound=Callable[..., None])


class Delivery(Tenanted, Base):
    """One event that one listener has yet to handle."""

    __tablename__ = "outbox"

    id: Mapped[int] = mapped_column(sa.BigInteger, sa.Identity(), primary_key=True, sort_order=-3)
    listener: Mapped[str]
    payload: Mapped[dict[str, Any]]
    available_at: Mapped[dt.datetime | None] = mapped_column(index=True)
    """When the relay next hands it to a worker. None once it has failed too often."""
    failures: Mapped[int] = mapped_column(default=0)
    last_error: Mapped[str | None]


_ADD = Base.metadata.tables["outbox"].insert().inline().execution_options(**PREPARED)


@dataclass(frozen=True)
class Listener:
    event: "Event"
    handle: Callable[..., None]
    queue: QueueName
    only_if: Callable[..., bool] | None


LISTENERS: dict[str, Listener] = {}


@dataclass(frozen=True)
class Event:
    name: str

    def listener(
        self, queue: QueueName = "default", only_if: Callable[..., bool] | None = None
    ) -> Callable[[Handler], Handler]:
        """Have a worker call the function with the event's ids, in the event's tenant.

        It may be called more than once for one event. Waiting deliveries name it, so it keeps its name.
        `only_if` is asked with the same ids as the event is emitted, and saves a job that would do nothing.
        """

        def register(handle: Handler) -> Handler:
            name = f"{self.name}:{handle.__name__}"
            if name in LISTENERS:
                raise RuntimeError(f"Two listeners are named {name}")
            LISTENERS[name] = Listener(self, pydantic.validate_call(handle), queue, only_if)
            return handle

        return register

    def emit(self, *, delay: dt.timedelta | None = None, **ids: uuid.UUID) -> None:
        self.emit_at(now() + (delay or dt.timedelta()), **ids)

    def emit_at(self, available_at: dt.datetime, /, **ids: uuid.UUID) -> None:
        payload = {name: str(value) for name, value in ids.items()}
        for name, listener in LISTENERS.items():
            if listener.event.name == self.name and (not listener.only_if or listener.only_if(**ids)):
                db.session.connection().execute(
                    _ADD, {"listener": name, "payload": payload, "available_at": available_at}
                )
