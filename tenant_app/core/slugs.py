"""Makes slugs: the short, plain forms of names that appear in URLs and file names."""

import itertools
import re
import unicodedata
from collections.abc import Iterable


def free_slug(name: str, taken: Iterable[str], fallback: str) -> str:
    """Return a slug for the name that is not taken, based on `fallback` if the name has no usable letters.

    `Cámara fría` becomes `camara-fria`, or `camara-fria-2` if that is taken.
    """
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    stem = "-".join(re.findall(r"[a-z0-9]+", unaccented.lower()))[:60].rstrip("-") or fallback
    used = set(taken)
    candidates = itertools.chain([stem], (f"{stem}-{n}" for n in itertools.count(2)))
    return next(slug for slug in candidates if slug not in used)


def is_slug(text: str) -> bool:
    return len(text) <= 80 and bool(re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", text))
