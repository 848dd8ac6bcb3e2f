"""Define `Message`, a sentence for users that is translated when it is shown and not when it is created.

So a message can be a constant, or be made by code that does not know the reader's language.
"""

from collections.abc import Callable

_gettext: Callable[[str], str] = str


def translate_with(gettext: Callable[[str], str]) -> None:
    """Set the function that translates messages. Without one, they read in English."""
    global _gettext
    _gettext = gettext


class Message:
    """Holds an English template with `%(name)s` placeholders and their values. `str()` translates it."""

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def __str__(self) -> str:
        return (_gettext(self.template) % self.values).strip()

    def __repr__(self) -> str:
        return f"Message({self.template % self.values!r})"
