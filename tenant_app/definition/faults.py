"""What is wrong with some input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass

from pydantic_core import ErrorDetails

from tenant_app.definition.messages import Message


@dataclass(frozen=True)
class Fault:
    path: str
    message: Message
    field: str | None = None
    """The key of the field at fault, if one is."""

    def __str__(self) -> str:
        return f"{self.path}: {self.message}"


class Faulty(ValueError):
    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__("\n".join(map(str, self.faults)))


class Unreadable(ValueError):
    """A value that cannot be an answer to its field."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def explain(error: ErrorDetails) -> Message:
    """Say in the reader's language why pydantic refused a value."""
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
    """The dotted place of a pydantic error, without the tags (written `<tag>`) of union branches."""
    return ".".join(str(part) for part in (*prefix, *error["loc"]) if not str(part).startswith("<"))
