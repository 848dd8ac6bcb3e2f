"""The ways an operation says no. `error_pages` turns each into JSON, a toast or a page."""

from collections.abc import Iterable, Mapping
from typing import ClassVar, Self, TypeVar

from tenant_app.definition import limits
from tenant_app.definition.faults import Fault
from tenant_app.definition.messages import Message

T = TypeVar("T")


class Refusal(Exception):
    status: ClassVar[int] = 400
    code: ClassVar[str] = "BAD_REQUEST"
    message = Message("That request could not be understood.")

    def __init__(
        self, message: Message | None = None, errors: Mapping[str, list[Message]] | None = None
    ) -> None:
        self.message = message or self.message
        self.errors = dict(errors or {})
        self.headers: dict[str, str] = {}
        super().__init__(self.message)

    @property
    def first_errors(self) -> dict[str, Message]:
        return {path: messages[0] for path, messages in self.errors.items()}


class NotSignedIn(Refusal):
    status, code = 401, "UNAUTHENTICATED"
    message = Message("Sign in to continue.")


class Forbidden(Refusal):
    status, code = 403, "FORBIDDEN"
    message = Message("Your role does not allow that.")


class NotFound(Refusal):
    status, code = 404, "NOT_FOUND"
    message = Message("There is nothing at this address, or it is not yours to see.")


class Conflict(Refusal):
    status, code = 409, "CONFLICT"


class LimitReached(Conflict):
    code = "PLAN_LIMIT"


class Gone(Refusal):
    status, code = 410, "GONE"


class Revoked(Gone):
    code = "TOKEN_REVOKED"
    message = Message("This link has been switched off.")


class TooLarge(Refusal):
    status, code = 413, "TOO_LARGE"

    @classmethod
    def past(cls, limit: int) -> Self:
        return cls(limits.too_large(limit))


class Invalid(Refusal):
    status, code = 422, "VALIDATION_FAILED"
    message = Message("Some of that needs correcting.")

    @classmethod
    def at(cls, path: str, message: Message) -> Self:
        return cls(message, {path: [message]})

    @classmethod
    def of(cls, faults: Iterable[Fault], prefix: str = "") -> Self:
        errors: dict[str, list[Message]] = {}
        for fault in faults:
            errors.setdefault(prefix + fault.path, []).append(fault.message)
        return cls(errors=errors)


class TooMany(Refusal):
    status, code = 429, "RATE_LIMITED"
    message = Message("Too many have been sent from this network. Try again later.")

    def __init__(self, retry_after: int, message: Message | None = None) -> None:
        super().__init__(message)
        self.headers["Retry-After"] = str(retry_after)


class Unavailable(Refusal):
    status, code = 503, "UNAVAILABLE"
    message = Message("Sidework is not available right now. Try again in a moment.")


class FilesUnavailable(Unavailable):
    code = "FILES_UNAVAILABLE"
    message = Message(
        "The file could not be saved: the server's storage is full or not working. Try again later."
    )


def found(thing: T | None) -> T:
    if thing is None:
        raise NotFound
    return thing
