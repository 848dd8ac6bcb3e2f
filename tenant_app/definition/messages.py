"""Sentences that are translated when shown, not when made."""

from collections.abc import Callable

_gettext: Callable[[str], str] = str


def translate_with(gettext: Callable[[str], str]) -> None:
    """Set the function that looks messages up. Without one, they read in English."""
    global _gettext
    _gettext = gettext


class Message:
    """An English template with `%(name)s` holes, and the values for them."""

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def __str__(self) -> str:
        return (_gettext(self.template) % self.values).strip()

    def __repr__(self) -> str:
        return f"Message({self.template % self.values!r})"
