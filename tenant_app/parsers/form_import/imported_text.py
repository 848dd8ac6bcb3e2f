"""Handle the text of an imported form: recognize the names of its languages, and strip its HTML."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from html import unescape

from babel import Locale

from tenant_app.definition.text import LANGUAGE_TAG, folded, pick, single_line

UNMARKED = ""
"""Stands for the language of text that does not state one."""


@dataclass(frozen=True)
class ImportedText:
    """Holds a text by language tag, or under `UNMARKED` if the file does not state the language."""

    by_language: Mapping[str, str]
    stock: bool = False
    """Whether we supplied it and the file did not. Such text is kept only in the form's languages."""

    def __str__(self) -> str:
        return self.by_language.get(UNMARKED) or pick(dict(self.by_language))


def built_in_text(english: str, spanish: str) -> ImportedText:
    """Return text that the importer itself adds to a form, such as "Other".

    It is not a `Message`, because it goes into the form and so follows the form's languages, not the
    reader's.
    """
    return ImportedText({"en": english, "es": spanish}, stock=True)


OTHER = built_in_text("Other", "Otro")
WHICH_OTHER = built_in_text("If other, which?", "Si es otro, ¿cuál?")


def language_tag(name: str) -> str | None:
    """Return the tag for the likes of `Español (es)`, `Spanish`, `español` or `es_MX`, or None if unknown."""
    name = unicodedata.normalize("NFKC", name)
    bracketed = re.search(r"\(([^()]*)\)\s*$", name)
    code = (bracketed[1] if bracketed else name).strip().replace("_", "-")
    if not LANGUAGE_TAG.fullmatch(code):
        if named := _tags_by_name().get(folded(single_line(name.partition("(")[0]))):
            return named
        code = code.lower()
    language, dash, region = code.partition("-")
    if not LANGUAGE_TAG.fullmatch(code) or language not in Locale("en").languages:
        return None
    return language + dash + (region.upper() if len(region) == 2 else region)


@cache
def _tags_by_name() -> dict[str, str]:
    """Map language names to tags: in English, Spanish, French and Portuguese, and some in their own words."""
    tags = {
        folded(name): tag
        for speaker in ("fr", "pt", "es", "en")
        for tag, name in Locale(speaker).languages.items()
        if "_" not in tag
    }
    own_names = ("ar", "de", "hi", "it", "ja", "ko", "nl", "pl", "ru", "sw", "tr", "uk", "vi", "zh")
    return tags | {folded(Locale(tag).languages[tag]): tag for tag in own_names}


# Scripts, styles and comments, with their contents.
_UNSEEN = re.compile(r"<(script|style)\b[^<>]*>.*?(</\1\s*>|\Z)|<!--.*?(-->|\Z)", re.IGNORECASE | re.DOTALL)
# Tags that start a new line, such as <p> and <br>.
_BREAK = re.compile(r"</?(p|div|br|li|tr|h[1-6])\b[^<>]*>", re.IGNORECASE)
_TAG = re.compile(r"</?[a-zA-Z][a-zA-Z0-9]*(\s[^<>]*)?/?>")
_RICH = re.compile(r"<(a|img|iframe|video|audio|script|table|form|input)\b", re.IGNORECASE)


def is_rich(html: str) -> bool:
    """Return whether HTML has more than words, such as a link or a picture."""
    return bool(_RICH.search(html))


def without_html(html: str) -> str:
    """Return the words of some HTML, with a line for each paragraph."""
    text = unescape(_TAG.sub("", _BREAK.sub("\n", _UNSEEN.sub("", html))))
    return "\n".join(filter(None, map(single_line, text.splitlines())))
