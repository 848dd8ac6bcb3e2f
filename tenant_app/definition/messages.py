"""Define `Message`, a sentence for users that is translated when it is shown and not when it is created.

So a message can be a constant, or be made by code that does not know the reader's language.
"""

from collections.abc import Callable

_gettext: Callable[[str], str] = str
_is_for_a_page: Callable[[], bool] = bool


def translate_with(gettext: Callable[[str], str]) -> None:
    """Set the function that translates messages. Without one, they read in English."""
    global _gettext
    _gettext = gettext


def hide_keys_when(is_for_a_page: Callable[[], bool]) -> None:
    """Set the function that tells whether a message is about to be shown on a page. Without one, none is."""
    global _is_for_a_page
    _is_for_a_page = is_for_a_page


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


class MessageWithKey(Message):
    """A message that names a key for the API and commands, and has other words for pages, which show none."""

    __slots__ = ("on_pages",)

    def __init__(self, exact: Message, *, on_pages: Message) -> None:
        super().__init__(exact.template, **exact.values)
        self.on_pages = on_pages

    def __str__(self) -> str:
        return str(self.on_pages) if _is_for_a_page() else super().__str__()
