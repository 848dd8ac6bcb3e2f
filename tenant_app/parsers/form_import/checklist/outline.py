"""Collect a checklist's title, headings and items into a `Sketch`, and strip the bullets from its lines."""

import re

from tenant_app.definition.messages import Message
from tenant_app.definition.text import single_line
from tenant_app.parsers.form_import.sketch import GROUP, Sketch, SketchItem, refuse_too_many

# A checkbox: "[ ]", "[x]", "( )" or "☐".
_BOX = r"\[\s?[xX✓✔]?\s?\]|\(\s\)|[☐☑☒□■▢◻◼❏❑⬜✅✓✔]\ufe0f?"
# A bullet: "•", "- " or "*". Word's bullets reach the clipboard as private-use characters, or as an "o" and a
# tab.
_BULLET = r"[•◦▪▫‣⁃·●○➢➤►→\uf000-\uf0ff]|[-*+–—](?=\s|$)|[-*](?=[^\W\d_]|\[)(?!.*\*)|o(?=\t)"
# An item's number: "1.", "2)", "1.2.", "3.-", "[4]" or "a)". The "1." of "1.5 oz" is not one.
_NUMBER = r"\(?[0-9]{1,3}(?:\.[0-9]{1,2})*(?:\.-|\)|\.(?![0-9])|(?=\t))|\[[0-9]{1,3}\]|\(?[a-z][.)](?=\s)"
# Up to three in a row, as in "1. - [ ] Mop".
_MARKERS = re.compile(rf"(?:(?:{_BOX}|{_BULLET}|{_NUMBER})\s*){{1,3}}")
_TICKED = re.compile(r"\[\s?[xX✓✔]|[☑☒]")


def split_marker(line: str) -> tuple[str, str]:
    """Split a line into its bullet, number or box, and the rest."""
    line = line.strip()
    end = found.end() if (found := _MARKERS.match(line)) else 0
    return line[:end], line[end:]


class Outline:
    """Builds a checklist's `sketch`, one line at a time. Each text is a string, or a map by language."""

    def __init__(self, language: str) -> None:
        self.sketch = Sketch("checklist", language, settings={"purpose": "checklist"})
        self.current = self.sketch.items
        self.count = 0

    def title(self, text: str) -> None:
        self.sketch.settings["title"] = self.sketch.words(single_line(text))

    def section(self, text: object) -> None:
        section = self._item(GROUP, text)
        self.sketch.items.append(section)
        self.current = section.children

    def paragraph(self, text: object) -> None:
        self.current.append(self._item("paragraph", text))

    def check(self, text: object, marker: str = "", notes: object = None, *, required: bool = True) -> None:
        item = self._item("check", text)
        item.settings = {"required": required or None, "help": self.sketch.words(notes, item)}
        self.current.append(item)
        if _TICKED.search(marker):
            self.sketch.lose(None, Message("The check marks. Every item starts unanswered."))

    def _item(self, kind: str, text: object) -> SketchItem:
        self.count += 1
        refuse_too_many(self.count)
        label = self.sketch.words(text)
        return SketchItem(str(label or ""), kind, label)
