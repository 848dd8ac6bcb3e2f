"""A question's or a form's settings in another format, remembering which were used."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any


class Properties:
    def __init__(self, given: Mapping[str, Any]) -> None:
        self._unused = {name: value for name, value in given.items() if value not in (None, "", [], {})}

    def peek(self, name: str) -> Any:
        return self._unused.get(name)

    def take(self, *spellings: str) -> Any:
        """The value under the first spelling that has one, or None. It now counts as carried over."""
        return next((self._unused.pop(name) for name in spellings if name in self._unused), None)

    def take_list(self, *spellings: str) -> list[Any]:
        """Whatever is there but is no list stays unused."""
        lists = [name for name in spellings if isinstance(self.peek(name), list)]
        return self.take(*lists) or []

    def unused(self, harmless: Collection[str] = ()) -> Iterator[tuple[str, Any]]:
        return ((name, value) for name, value in self._unused.items() if name not in harmless)
