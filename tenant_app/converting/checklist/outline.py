"""Gathers a checklist's headings and items into a sketch."""

import re

from tenant_app.converting.sketch import GROUP, Item, Sketch, refuse_too_many
from tenant_app.definition.messages import Message
from tenant_app.definition.text import tidy

_BOX = r"\[\s?[xX✓✔]?\s?\]|\(\s\)|[☐☑☒□■▢◻◼❏❑⬜✅✓✔]\ufe0f?"
# Word's bullets reach the clipboard as private-use characters, or as an "o" and a tab.
_BULLET = r"[•◦▪▫‣⁃·●○➢➤►→\uf000-\uf0ff]|[-*+–—](?=\s|$)|[-*](?=[^\W\d_]|\[)(?!.*\*)|o(?=\t)"
_NUMBER = r"\(?[0-9]{1,3}(?:\.[0-9]{1,2})*(?:\.-|\)|\.(?![0-9])|(?=\t))|\[[0-9]{1,3}\]|\(?[a-z][.)](?=\s)"
_MARKERS = re.compile(rf"(?:(?:{_BOX}|{_BULLET}|{_NUMBER})\s*){{1,3}}")
_TICKED = re.compile(r"\[\s?[xX✓✔]|[☑☒]")


def split_marker(line: str) -> tuple[str, str]:
    """Its bullet, number or box, and the rest."""
    line = line.strip()
    end = found.end() if (found := _MARKERS.match(line)) else 0
    return line[:end], line[end:]


class Outline:
    """Each text is a string, or a map by language."""

    def __init__(self, language: str) -> None:
        self.sketch = Sketch("checklist", language, settings={"purpose": "checklist"})
        self.current = self.sketch.items
        self.count = 0

    def title(self, text: str) -> None:
        self.sketch.settings["title"] = self.sketch.words(tidy(text))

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
            self.sketch.lose(None, Message("Which boxes were ticked. Every item starts unanswered."))

    def _item(self, kind: str, text: object) -> Item:
        self.count += 1
        refuse_too_many(self.count)
        label = self.sketch.words(text)
        return Item(str(label or ""), kind, label)
