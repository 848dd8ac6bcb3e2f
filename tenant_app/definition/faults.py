"""Define the errors for invalid definitions and answers, and turn pydantic's errors into messages."""

from collections.abc import Iterable
from dataclasses import dataclass

from pydantic_core import ErrorDetails

from tenant_app.definition.messages import Message


@dataclass(frozen=True)
class Fault:
    """Describes one thing that is wrong, at a dotted `path` such as `fields.cooler.label`."""

    path: str
    message: Message
    field: str | None = None
    """The key of the field at fault, or None if the fault is not in a field."""

    def __str__(self) -> str:
        return f"{self.path}: {self.message}"


class Faulty(ValueError):
    """Raised with every `Fault` in some input, so that all can be shown at once."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__("\n".join(map(str, self.faults)))


class Unreadable(ValueError):
    """Raised for one invalid value, such as an answer or a file. `message` tells the user why."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def explain(error: ErrorDetails) -> Message:
    """Return a translatable message that says why pydantic refused a value."""
    context = error.get("ctx", {})
    match error["type"]:
        case "value_error" if isinstance(context["error"], Unreadable):
            return context["error"].message
        case "missing":
            return Message("This is required.")
        case "extra_forbidden":
            return Message("There is no such setting.")
        case "literal_error":
            return Message("Use one of: %(choices)s.", choices=context["expected"].replace(" or ", ", "))
        case "string_too_long":
            return Message("Use at most %(limit)s characters.", limit=context["max_length"])
        case "string_too_short":
            return Message("This cannot be empty.")
        case "greater_than_equal":
            return Message("Enter %(limit)s or more.", limit=context["ge"])
        case "greater_than":
            return Message("Enter %(limit)s or more.", limit=context["gt"] + 1)
        case "less_than_equal":
            return Message("Enter %(limit)s or less.", limit=context["le"])
        case "text_type":
            return Message("Use text, or a map from language to text.")
        case "string_type":
            return Message("This must be text.")
        case "bool_type":
            return Message("This must be true or false.")
        case "int_type" | "int_parsing":
            return Message("This must be a whole number.")
        case "list_type":
            return Message("This must be a list.")
        case "dict_type" | "model_type":
            return Message("This must be an object.")
    return Message("This value is not allowed here.")


def path_of(error: ErrorDetails, *prefix: str) -> str:
    """Return the dotted path of a pydantic error, without the tags (written `<tag>`) of union branches."""
    return ".".join(str(part) for part in (*prefix, *error["loc"]) if not str(part).startswith("<"))
