"""Merge two edits that were made from the same starting point, as in two tabs.

What only one side changed is taken from that side. What both changed, differently, is a clash.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from tenant_app.definition import translations
from tenant_app.definition.faults import Faulty
from tenant_app.definition.schema import Definition

Path = tuple[str, ...]
"""A place in the JSON. A member of a list is named by its key, as in `("fields", "cooler", "label")`."""

_ABSENT: Any = object()
_NAMING_PROPERTIES = ("key", "value", "id")
# Half of one condition, audience or tie with half of another would be neither side's meaning.
_INDIVISIBLE_SETTINGS = {"show_when", "read", "write", "fill", "tie", "default"}


@dataclass
class JsonMerge:
    """One merge of JSON values. At a clash it takes "mine", and notes the place in `clashes`."""

    is_indivisible: Callable[[Path], bool]
    clashes: list[Path] = field(default_factory=list)

    def of(self, base: Any, mine: Any, theirs: Any, path: Path = (), is_member: bool = False) -> Any:
        """Return `base` with the changes of both sides."""
        if mine in (base, theirs):
            return theirs
        if theirs == base:
            return mine
        sides = (base, mine, theirs)
        if not self.is_indivisible(path):
            # An object that is left out, such as a passing range, counts as empty. A list's member does not.
            objects: list[Any] = [{} if side is _ABSENT and not is_member else side for side in sides]
            if all(isinstance(side, dict) for side in objects):
                return self._of_objects(objects, path) or _ABSENT
            if naming := _naming_property(sides):
                return self._of_lists(sides, naming, path)
        self.clashes.append(path)
        return mine

    def _of_objects(self, sides: list[Any], path: Path, are_members: bool = False) -> dict[str, Any]:
        base, mine, theirs = sides
        merged = {
            name: self.of(
                base.get(name, _ABSENT),
                mine.get(name, _ABSENT),
                theirs.get(name, _ABSENT),
                (*path, name),
                are_members,
            )
            for name in mine | theirs
        }
        return {name: value for name, value in merged.items() if value is not _ABSENT}

    def _of_lists(self, sides: tuple[Any, ...], naming: str, path: Path) -> list[Any]:
        base, mine, theirs = ({member[naming]: member for member in side} for side in sides)
        members = self._of_objects([base, mine, theirs], path, are_members=True)
        base_order, my_order, their_order = (
            [name for name in side if name in base and name in mine and name in theirs]
            for side in (base, mine, theirs)
        )
        if my_order not in (base_order, their_order) and their_order != base_order:
            self.clashes.append(path)
        leading, following = (theirs, mine) if my_order == base_order else (mine, theirs)
        order, place = [name for name in leading if name in members], 0
        # What only the other side has goes below the member that is above it there.
        for name in (name for name in following if name in members):
            if name not in order:
                order.insert(place, name)
            place = order.index(name) + 1
        return [members[name] for name in order]


def _naming_property(sides: tuple[Any, ...]) -> str | None:
    """Return the property that tells the members of these lists apart, if they are lists and have one."""

    def is_named_by(name: str, side: Any) -> bool:
        return isinstance(side, list) and len(side) == len(
            {member[name] for member in side if isinstance(member, dict) and name in member}
        )

    return next((name for name in _NAMING_PROPERTIES if all(is_named_by(name, side) for side in sides)), None)


class Merged(NamedTuple):
    """A merged definition, and whether one side's change had to give way in it."""

    definition: Definition
    has_clash: bool


def merge(base: Definition, mine: Definition, theirs: Definition) -> Merged:
    """Return the form with the changes of both sides. Where they clash, it has mine."""
    if theirs == base:
        return Merged(mine, has_clash=False)
    merging = JsonMerge(_is_indivisible)
    base_json, my_json, their_json = map(translations.with_sources, (base, mine, theirs))
    document = merging.of(base_json, my_json, their_json)
    try:
        return Merged(translations.from_sources(document), bool(merging.clashes))
    except Faulty:
        # One side changed a field's type, say, and the other a setting that only the old type has.
        return Merged(mine, has_clash=True)


def _is_indivisible(path: Path) -> bool:
    # Names of settings and keys of members alternate in a path, and a field may well have the key "read".
    if len(path) % 2 == 0:
        return False
    is_one_translation = path[-3:-2] == ("translations",)
    return is_one_translation or path[-1] in _INDIVISIBLE_SETTINGS
