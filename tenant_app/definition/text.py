"""Handle a form's translatable text, and normalize strings for storing and comparing.

A `Text`, such as a label, is either one string or a map from language tag to string.
"""

import contextlib
import re
import unicodedata
from collections.abc import Sequence
from typing import Annotated, Any

from babel import Locale, UnknownLocaleError
from pydantic import PlainValidator
from pydantic_core import PydanticCustomError

from tenant_app.definition import limits

LANGUAGE_TAG = re.compile(r"[a-z]{2,3}(-[A-Za-z0-9]{2,8})?")
"""Matches the likes of `es`, `fil` and `es-MX`."""

Languages = Sequence[str]
"""Language tags, most wanted first."""

LOCALES = ("en", "es")


def _validate(text: object) -> str | dict[str, str]:
    given: dict[str, Any] = text if isinstance(text, dict) else {"en": text}
    if not given or not all(
        LANGUAGE_TAG.fullmatch(tag) and isinstance(words, str) for tag, words in given.items()
    ):
        raise PydanticCustomError("text_type", "not text")
    if any(len(words) > limits.current().label_length for words in given.values()):
        raise PydanticCustomError("string_too_long", "long", {"max_length": limits.current().label_length})
    return text if isinstance(text, str) else dict(sorted(given.items()))


Text = Annotated[str | dict[str, str], PlainValidator(_validate, json_schema_input_type=str | dict[str, str])]


def pick(text: Text | None, languages: Languages = ()) -> str:
    """Return the text in the first of `languages` that it has, else in English, else in any language."""
    if not isinstance(text, dict):
        return text or ""
    return next((text[tag] for tag in (*languages, "en", *text) if text.get(tag)), "")


def locale_of(languages: Languages) -> str:
    """Return the first of `languages` that we can format numbers and dates for, or else English."""
    return next((tag for tag in languages if tag in LOCALES), "en")


def language_name(tag: str) -> str:
    """Return a language's name in that language, or the tag itself if it is unknown."""
    with contextlib.suppress(UnknownLocaleError, ValueError):
        return (Locale.parse(tag, sep="-").display_name or tag).capitalize()
    return tag


def texts_by_language(text: Text, own_language: str = "en") -> dict[str, str]:
    """Return the text as a map by language. A bare string is taken to be in `own_language`."""
    return text if isinstance(text, dict) else {own_language: text}


def reword(text: Text | None, language: str, words: str) -> Text:
    """Return `text` with one language's words replaced, and its other translations kept."""
    return {**text, language: words} if isinstance(text, dict) else words


def single_line(words: str) -> str:
    """Return the text on one line, with single spaces and none at the ends."""
    return " ".join(words.split())


def normalize_lines(words: str) -> str:
    """Strip the text and turn CRLF into LF. Browsers post CRLF, which would count twice against a length."""
    return words.replace("\r\n", "\n").strip()


# Unicode does not decompose these into a plain letter and an accent.
_STROKED = {"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"}
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")


def _plain_letter(found: re.Match[str]) -> str:
    return "" if unicodedata.combining(letter := found[0]) else _STROKED.get(letter, letter)


def folded(words: str) -> str:
    """Return the text without case or accents, for comparing: "MUÑOZ" becomes "munoz"."""
    if words.isascii():
        return words.lower()
    plain = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", words).casefold())
    return _NOT_ASCII.sub(_plain_letter, plain)
