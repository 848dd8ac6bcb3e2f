"""Parse untrusted JSON, refusing what PostgreSQL cannot store or what is nested too deeply to process."""

import json
import math
import re
from typing import Any

from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message

MAX_NESTING = 40
UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")
"""Matches NUL and lone surrogates, which PostgreSQL refuses in text and in `jsonb`."""


def loads(data: str | bytes) -> Any:
    """Parse JSON in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    Raise `Unreadable` if invalid.
    """
    try:
        document = json.loads(data, object_pairs_hook=_without_repeats)
    # `Unreadable` is a `ValueError`, so the last clause would otherwise replace its message.
    except Unreadable:
        raise
    except json.JSONDecodeError as error:
        where = {"line": error.lineno, "column": error.colno}
        raise Unreadable(
            Message("This is not JSON: see line %(line)s, column %(column)s.", **where)
        ) from None
    except UnicodeDecodeError:
        raise Unreadable(Message("This is not UTF-8 text.")) from None
    except (RecursionError, ValueError):
        raise Unreadable(Message("This JSON is nested too deeply or holds too large a number.")) from None
    _check_storable(document)
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Build an object, refusing a repeated name. By itself, `json` would silently keep the last value."""
    found: dict[str, Any] = {}
    for name, value in pairs:
        if name in found:
            raise Unreadable(Message("This JSON gives %(name)s twice in one object.", name=ascii(name[:80])))
        found[name] = value
    return found


def _check_storable(document: Any) -> None:
    """Refuse unstorable text, NaN, infinity and deep nesting.

    It goes level by level, and so never recurses.
    """
    level = [document]
    for _ in range(MAX_NESTING + 1):
        if UNSTORABLE.search("".join([node for node in level if type(node) is str])):
            raise Unreadable(Message("Text cannot hold NUL characters or lone surrogates."))
        fractions = [node for node in level if type(node) is float]
        if any(map(math.isnan, fractions)):
            raise Unreadable(Message("NaN is not a number that JSON allows."))
        if any(map(math.isinf, fractions)):
            break
        holders, level = [node for node in level if type(node) in (dict, list)], []
        for node in holders:
            level += [*node, *node.values()] if type(node) is dict else node
        if not level:
            return
    raise Unreadable(Message("This JSON is nested too deeply or holds too large a number."))
