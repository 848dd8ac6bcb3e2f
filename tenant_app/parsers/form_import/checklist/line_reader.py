"""Read a checklist that has one item on each line, guessing which lines are the title and the headings."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from tenant_app.definition.text import folded, single_line
from tenant_app.parsers.form_import.checklist.outline import Outline, split_marker
from tenant_app.parsers.form_import.sketch import refuse_too_many

# A line of dashes or the like: "-----" or "= = =".
_RULE = re.compile(r"[-=_*~–—─ ]{3,}")
# A Markdown heading ("## Kitchen", but not "#1 Fryer"), or "**Kitchen**", "== Kitchen ==" or "[Kitchen]".
_HEADING = re.compile(
    r"(#{1,6})\s*(?![0-9]+\b(?!\.))(.+?)[\s#]*"
    r"|(?:\*\*|__|={2,}|-{2,}|\[)\s*([^*\[\]]+?)\s*(?:\*\*|__|={2,}|-{2,}|\]):?"
)
# A line that reads as a title: "opening checklist", "server sidework" or "lista de cierre".
_NAMES_A_LIST = re.compile(
    r"(check ?list|lista de (apertura|cierre|control|verificacion|tareas))\b.*"
    r"|.*\b(check ?list|sidework|duties)"
)
_LONGEST_HEADING = 60


@dataclass
class _Line:
    text: str
    marker: str
    """Its bullet, number or box, or "" for a bare line."""
    indent: int
    after_gap: bool
    rank: int = 0
    """0 unless marked as a heading.

    Then 1 to 6 for `#` to `######`, 7 for bold or the like, 8 for a colon.
    """


def read(lines: Iterable[str], outline: Outline, *, titled: bool = True) -> None:
    """Add the lines to the outline as sections, checks and paragraphs.

    `titled` says whether the first line may be the title.
    """
    found = list(_lines(lines))
    if titled and len(found) > 1 and _starts_with_title(found):
        outline.title(found.pop(0).text)
    marked = sum(bool(line.marker) for line in found)
    is_marked_list = marked > 0 and marked * 2 >= sum(not line.rank for line in found)
    all_capitals = all(line.text.isupper() for line in found)
    for line, following in zip(found, [*found[1:], None], strict=False):
        if line.rank:
            outline.section(line.text)
        elif line.marker:
            outline.check(line.text, line.marker)
        elif following and _looks_like_heading(line, following, is_marked_list, all_capitals):
            outline.section(line.text)
        elif is_marked_list:
            outline.paragraph(line.text)
        else:
            outline.check(line.text)


def _lines(given: Iterable[str]) -> Iterator[_Line]:
    """Yield the lines that have words, marking the headings and rejoining items that wrap."""
    last, after_gap, count = None, True, 0
    for raw in given:
        marker, text = split_marker(raw)
        # A line that is underlined with "===" is a heading, as in Markdown.
        if _RULE.fullmatch(raw.strip()) and last and not after_gap and not last.marker and "=" in raw:
            last.rank = 1
        if _RULE.fullmatch(raw.strip()) or not any(map(str.isalnum, text)):
            after_gap = True
            continue
        line = _Line(single_line(text), marker, len(raw) - len(raw.lstrip()), after_gap)
        if not marker and len(line.text) < 200 and (heading := _HEADING.fullmatch(line.text)):
            line.text, line.rank = (heading[2] or heading[3]).rstrip(": "), len(heading[1] or "") or 7
        elif line.text.endswith(":") and not marker:
            line.text, line.rank = line.text.rstrip(": "), 8
        # An indented bare line continues the item above it.
        if last and last.marker and not (marker or line.rank or after_gap) and line.indent > last.indent:
            last.text += f" {line.text}"
            continue
        # An item such as "1. Kitchen:" with items under it is a heading.
        if last and last.marker and last.text.endswith(":") and marker and _is_under(line, last):
            last.text, last.marker, last.rank = last.text.rstrip(": "), "", 8
        refuse_too_many(count)
        yield line
        last, after_gap, count = line, False, count + 1


def _is_under(line: _Line, above: _Line) -> bool:
    """Return whether a line is nested under another: indented further, or a bullet under a number."""
    return line.indent > above.indent or (above.marker[0].isdigit() and not line.marker[0].isdigit())


def _starts_with_title(lines: list[_Line]) -> bool:
    """Guess whether the first line is the title, and not an item or the first of several headings."""
    first, second, *_ = lines
    if first.marker:
        return False
    if second.rank or _NAMES_A_LIST.fullmatch(folded(first.text)):
        return not any(line.rank == first.rank > 0 for line in lines[1:]) or bool(second.rank)
    if first.rank:
        return first.rank == 1 and not any(line.rank == 1 for line in lines[1:])
    if second.marker and not second.after_gap:
        # If other bare lines head lists of their own, this one is a heading too.
        pairs = pairwise(lines[1:])
        return not any(
            not line.rank and not line.marker and _looks_like_heading(line, then, True, False)
            for line, then in pairs
        )
    if second.after_gap:
        return not all(line.after_gap and not line.marker for line in lines)
    return len(lines) > 2 and bool(lines[2].marker)


def _looks_like_heading(line: _Line, following: _Line, is_marked_list: bool, all_capitals: bool) -> bool:
    """Guess whether a bare line is a heading, by comparing it with the next line."""
    if following.rank or len(line.text) > _LONGEST_HEADING or line.text.endswith((".", "!", "?")):
        return False
    if is_marked_list:
        return bool(following.marker)
    return following.indent > line.indent or (
        line.text.isupper() and not all_capitals and not following.text.isupper()
    )
