"""The inputs for translations that the settings panel and the Publish dialog show beside a form's texts.

`templates/builder/_translations.html` draws them.
"""

import hashlib
from typing import NamedTuple

from werkzeug.datastructures import MultiDict

from tenant_app.core.language import LANGUAGES
from tenant_app.definition import tracked_text, translations
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import normalize_lines
from tenant_app.definition.tracked_text import Translation
from tenant_app.definition.translations import TranslatableText


class TranslationInput(NamedTuple):
    """The input for one text in one language."""

    phrase: TranslatableText
    language: str
    place: str = "translation"
    """The start of its id, which keeps a dialog's input apart from that of the page behind it."""

    @property
    def name(self) -> str:
        return f"translation:{self.language}:{self.phrase.path}"

    @property
    def id(self) -> str:
        """Return an id for its element. An option's value can hold characters that a selector cannot."""
        return f"{self.place}-{hashlib.sha256(self.name.encode()).hexdigest()[:12]}"

    @property
    def words(self) -> str:
        return self.phrase.tracked.words_in(self.language)

    @property
    def out_of_date(self) -> Translation | None:
        return self.phrase.tracked.to_check.get(self.language)

    @property
    def is_missing(self) -> bool:
        return self.phrase.is_missing_in(self.language)

    @property
    def longest(self) -> int:
        return tracked_text.longest(self.phrase.name)


def other_languages(definition: Definition) -> list[str]:
    """Return the languages that the form can be translated into."""
    return sorted({*LANGUAGES, *translations.languages_in(definition)} - {definition.own_language})


def into(definition: Definition, language: str) -> list[TranslationInput]:
    """Return an input for each of the form's texts in one language."""
    return [TranslationInput(phrase, language) for phrase in translations.translatable_texts(definition)]


def out_of_date(definition: Definition) -> list[TranslationInput]:
    """Return the Publish dialog's inputs: one for each out-of-date translation."""
    return [TranslationInput(*found, "publish") for found in translations.out_of_date(definition)]


def by_setting(definition: Definition, key: str | None) -> dict[str, list[TranslationInput]]:
    """Return the panel's inputs for a field, or with None for the form, by the setting that they go under.

    There is one for each language that the form is translated into.
    """
    languages = sorted(translations.languages_in(definition) - {definition.own_language})
    prefix, found = f"/fields/{key}/" if key else "/", dict[str, list[TranslationInput]]()
    for phrase in translations.translatable_texts(definition) if languages else ():
        if phrase.path.startswith(prefix):
            setting = phrase.path.removeprefix(prefix).partition("/")[0]
            found.setdefault(setting, []).extend(TranslationInput(phrase, tag) for tag in languages)
    return found


def apply(
    values: MultiDict[str, str], before: Definition, after: Definition
) -> tuple[Definition, dict[str, Message]]:
    """Return `after` with the translations that were changed or confirmed, and errors by the input's name.

    An input that still holds what `before` has is left alone, so posting it back confirms nothing.
    """
    errors = {}
    confirmed = {*values.getlist("confirm"), values.get("do", "").removeprefix("confirm:")}
    posted_languages = {name.split(":")[1] for name in values if name.startswith("translation:")}
    for tag in sorted(posted_languages.intersection(other_languages(before))):
        by_path, sources = {}, {}
        for box in (box for box in into(before, tag) if box.name in values):
            words = normalize_lines(values[box.name])
            if len(words) > box.longest:
                errors[box.name] = Message("Use at most %(limit)s characters.", limit=box.longest)
            elif words != normalize_lines(box.words) or box.name in confirmed:
                by_path[box.phrase.path] = words
                if source := values.get(f"source:{box.name}"):
                    sources[box.phrase.path] = normalize_lines(source)
        if by_path:
            after = translations.translate_all(after, tag, by_path, sources)
    return after, errors
