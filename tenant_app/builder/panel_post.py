"""Wrap the inputs that the builder's settings panel or a condition editor has posted."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from werkzeug.datastructures import MultiDict

from tenant_app.definition.fields import Question
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Languages, Text, normalize_lines, pick, reword


@dataclass(frozen=True)
class PanelPost:
    """The posted inputs, with the definition and the languages that are needed to read them."""

    values: MultiDict[str, str]
    definition: Definition
    languages: Languages
    key: str | None = None
    """The key of the field that the panel is about, or None for the form's own settings."""
    earlier_definitions: Callable[[], Iterable[Definition]] = tuple
    """Gives the form as it was a short while ago, newest first."""

    @property
    def question(self) -> Question:
        return self.definition.questions[self.key or ""]

    def reworded(self, words: str, text: Text | None) -> Text | None:
        """Return `text` with `words` as its wording in the form's own language.

        If `words` is just what the input was drawn with, the text is unchanged. Those words may have been a
        fallback from another language, and must not be stored as a translation.
        """
        if words == pick(text, self.languages):
            return text
        return reword(text, self.definition.own_language, words)

    def earlier_options(self, column_key: str | None = None) -> Iterator[dict[str, Any]]:
        """Yield the options that the field, or one of its columns, had a short while ago, newest first."""
        for earlier in self.earlier_definitions():
            if earlier.own_language != self.definition.own_language:
                continue
            part = earlier.by_key.get(self.key or "")
            if column_key:
                part = next(
                    (found for found in getattr(part, "columns", ()) if found.key == column_key), None
                )
            yield from (option.model_dump(mode="json") for option in getattr(part, "options", ()))

    def text(self, name: str) -> str:
        return normalize_lines(self.values.get(name, ""))

    def pressed(self, action: str, name: str) -> bool:
        """Tell whether this button sent the post, such as "remove" on the row `options.2`."""
        return self.values.get("do") == f"{action}:{name}"
