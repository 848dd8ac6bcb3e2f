"""How a page carries what it has seen: by a question's key, the fingerprint of each of its items."""

from collections.abc import Collection

import pydantic

from tenant_app.submissions.answer_paths import AnswerPath
from tenant_app.submissions.writes import Seen

_ON_PAGE = pydantic.TypeAdapter(dict[str, dict[str, str]])


def for_page(seen: Seen) -> dict[str, dict[str, str]]:
    grouped: dict[str, dict[str, str]] = {}
    for path, digest in sorted(seen.items()):
        grouped.setdefault(path.key, {})[str(path)] = digest
    return grouped


def from_page(posted: str, keys: Collection[str]) -> Seen:
    """Read the input `seen`. If it makes no sense the page has seen nothing, and so can erase nothing."""
    try:
        grouped = _ON_PAGE.validate_json(posted)
    except pydantic.ValidationError:
        return {}
    seen = {
        AnswerPath(*path.split(".", 2)): digest for one in grouped.values() for path, digest in one.items()
    }
    return {path: digest for path, digest in seen.items() if path.key in keys}
