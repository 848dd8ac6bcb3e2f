from dataclasses import dataclass

from werkzeug.datastructures import MultiDict

from tenant_app.definition.fields import Question
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Languages, Text, pick, reword, trimmed


@dataclass(frozen=True)
class Posted:
    """What the settings panel sent, and what is needed to make sense of it."""

    values: MultiDict[str, str]
    definition: Definition
    languages: Languages
    key: str | None = None
    """Of the field that the panel is about. None for the form's own settings."""

    @property
    def question(self) -> Question:
        return self.definition.questions[self.key or ""]

    def reworded(self, words: str, text: Text | None) -> Text | None:
        """Words that were only shown as a fallback from another language are not taken for a translation."""
        if words == pick(text, self.languages):
            return text
        return reword(text, self.definition.own_language, words)

    def text(self, name: str) -> str:
        return trimmed(self.values.get(name, ""))

    def pressed(self, action: str, name: str) -> bool:
        """Whether this save comes from a button, such as "remove" on the row `options.2`."""
        return self.values.get("do") == f"{action}:{name}"
