"""The two containers through which a package offers something to a package below it.

A lower package cannot import a higher one. So it declares a `Registry` or a list of `Hooks`, and the higher
package adds to that in its `wiring.register`. Both containers last as long as the process, and a process may
build several applications, so adding the same thing again does nothing.
"""

from typing import Generic, TypeVar

Key = TypeVar("Key")
Entry = TypeVar("Entry")


class Registry(dict[Key, Entry], Generic[Key, Entry]):
    """Holds entries by name, such as field types or listeners, and is read like any dictionary."""

    def __init__(self, what: str) -> None:
        """`what` names the entries in the plural, for the error about two with one name."""
        super().__init__()
        self.what = what

    def add(self, name: Key, entry: Entry) -> None:
        """Add the entry, or raise `RuntimeError` if a different one has its name."""
        if self.setdefault(name, entry) != entry:
            raise RuntimeError(f"Two {self.what} are named {name!r}")


class Hooks(list[Entry]):
    """Holds functions to call, or conditions to check, in the order in which they were added."""

    def add(self, *hooks: Entry) -> None:
        """Append each hook that is not in the list yet."""
        for hook in hooks:
            # `in` would use `==`, which for an SQL condition builds another condition.
            if not any(hook is present for present in self):
                self.append(hook)
