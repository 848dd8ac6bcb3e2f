"""Write and read the hidden input in which a page says which stored answers it has shown.

It holds a fingerprint of each, grouped by question. Merging needs them to tell who changed what.
"""

from collections.abc import Collection

import pydantic

from tenant_app.submissions.answer_paths import AnswerPath
from tenant_app.submissions.writing.write_types import SeenAnswers

_ON_PAGE = pydantic.TypeAdapter(dict[str, dict[str, str]])


def for_page(seen: SeenAnswers) -> dict[str, dict[str, str]]:
    """Group the fingerprints by question key, ready to be written as JSON."""
    grouped: dict[str, dict[str, str]] = {}
    for path, digest in sorted(seen.items()):
        grouped.setdefault(path.key, {})[str(path)] = digest
    return grouped


def from_page(posted: str, keys: Collection[str]) -> SeenAnswers:
    """Read the input `seen`. If it makes no sense the page has seen nothing, and so can erase nothing."""
    try:
        grouped = _ON_PAGE.validate_json(posted)
    except pydantic.ValidationError:
        return {}
    seen = {
        AnswerPath(*path.split(".", 2)): digest
        for digests in grouped.values()
        for path, digest in digests.items()
    }
    return {path: digest for path, digest in seen.items() if path.key in keys}
