"""Track which settings of an imported question or form were used, so that the rest can be listed as lost."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any


class SourceSettings:
    """Holds the settings that no reader has taken yet. Empty ones are ignored."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self._unused = {name: value for name, value in given.items() if value not in (None, "", [], {})}

    def peek(self, name: str) -> Any:
        """Return a setting without marking it as used."""
        return self._unused.get(name)

    def take(self, *spellings: str) -> Any:
        """Return the value under the first of these names that has one, or None, and mark it as used."""
        return next((self._unused.pop(name) for name in spellings if name in self._unused), None)

    def take_list(self, *spellings: str) -> list[Any]:
        """Take a list, or return an empty one. A value that is not a list stays unused."""
        lists = [name for name in spellings if isinstance(self.peek(name), list)]
        return self.take(*lists) or []

    def unused(self, harmless: Collection[str] = ()) -> Iterator[tuple[str, Any]]:
        """Yield the settings that were never taken, other than the `harmless` ones."""
        return ((name, value) for name, value in self._unused.items() if name not in harmless)
