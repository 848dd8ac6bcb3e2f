"""Read an XLSForm into a `Sketch`: its settings, groups and repeats. `questions` converts each question."""

import re
from collections.abc import Iterator
from typing import Any

from tenant_app.definition.messages import Message
from tenant_app.parsers.form_import import imported_text
from tenant_app.parsers.form_import.expression_parser import XPATH, Constant, Expression, parse
from tenant_app.parsers.form_import.sketch import GROUP, Sketch, SketchItem, short_excerpt
from tenant_app.parsers.form_import.source_settings import SourceSettings
from tenant_app.parsers.form_import.text_sheets import TextSheet
from tenant_app.parsers.form_import.xlsform import workbook
from tenant_app.parsers.form_import.xlsform.questions import SurveyRowReader, is_yes

# An answer shown inside a text, as in "Thanks, ${name}".
_QUOTED_ANSWER = re.compile(r"\$\{([^{}]+)\}")
# Settings of the form that are not worth listing as lost.
_BOOKKEEPING = (
    "type",
    "name",
    "id_string",
    "sms_keyword",
    "version",
    "allow_choice_duplicates",
    "clean_text_values",
)
_ADDED_BY_PYXFORM = ("list_name", "choices", "query", "actions", "_dynamic_default", "bodyless", "__row")
# pyxform's names for some columns, and the names that the user knows them by.
_AS_IN_THE_SHEET = {
    "jr:constraintMsg": "constraint_message",
    "jr:requiredMsg": "required_message",
    "jr:count": "repeat_count",
    "type": "bind type",
}
_INSTANCE_DATA = ("instanceID", "instanceName")
_NESTED = ("bind", "control", "media", "parameters", "instance")
_PLAIN_COLUMNS = ("label", "hint", "guidance_hint", "default", "choice_filter", "trigger", "intent")
_STRUCTURE = ("type", "name", "children", "itemset", "columns", "tags", "flat")


def read(sheets: list[TextSheet], survey: TextSheet, language: str) -> Sketch:
    """Read the workbook, whose sheet of questions is `survey`.

    Raise `Unreadable` if it is no valid XLSForm.
    """
    form, left_out = workbook.parse_with_pyxform(sheets, survey)
    given = SourceSettings(form)
    named = str(given.peek("default_language"))
    default = imported_text.language_tag(named)
    sketch = Sketch("xlsform", default or language, _QUOTED_ANSWER)
    # pyxform files unmarked text under the default language's name, even one that is no known language.
    sketch.unmarked_name = "default" if default else named
    title = given.take("title")
    sketch.settings["title"] = title if isinstance(title, str) else sketch.words(title)
    if given.peek("style") and "pages" in str(given.peek("style")).split():
        sketch.settings["layout"] = "steps"
        if given.peek("style") == "pages":
            given.take("style")
    reader = _Reader(sketch, given.take("choices") or {})
    sketch.items = list(reader.items(given.take_list("children")))
    for name, value in given.unused((*_BOOKKEEPING, "default_language")):
        sketch.lose_setting(None, name, value)
    for name in left_out:
        sketch.lose(None, Message("The sheet “%(name)s”.", name=short_excerpt(name)))
    return sketch


class _Reader:
    """Walks the tree of rows that pyxform returns."""

    def __init__(self, sketch: Sketch, lists: dict[str, list[dict[str, Any]]]) -> None:
        self.sketch, self.lists = sketch, lists

    def items(self, rows: list[dict[str, Any]]) -> Iterator[SketchItem]:
        """Convert the rows, skipping those that pyxform added for its own use."""
        counts = _repeat_counts(rows)
        for row in rows:
            name = str(row.get("name", ""))
            if row.get("control") == {"bodyless": True}:
                yield from self.items(row["children"])
            elif name in (*counts, *_INSTANCE_DATA) or name.startswith(
                "reserved_name_for_field_list_labels_"
            ):
                continue
            elif item := self.item(row, counts.get(f"{name}_count")):
                yield item

    def item(self, row: dict[str, Any], count: str | None) -> SketchItem | None:
        sketch, kind = self.sketch, str(row["type"])
        given = self.properties(row, count)
        item = SketchItem(str(row.get("name", "")))
        label = given.take("label")
        if label == "Specify other." and item.name.endswith("_other"):
            item.label = imported_text.WHICH_OTHER
        else:
            item.label = sketch.words(label, item)
        item.settings["help"] = sketch.words(given.take("hint"), item)
        if relevant := given.take("relevant"):
            always = is_yes(relevant)
            item.shown = (
                parse(str(relevant), XPATH) if always is None else Expression(relevant, Constant(always))
            )
        appearance = str(given.take("appearance") or "").lower().split()
        if kind in ("group", "repeat"):
            self.container(item, kind, given, appearance)
        elif kind == "loop":
            sketch.lose_type(item, kind)
            return None
        elif not SurveyRowReader(item, given, appearance, sketch).read(kind, self.lists):
            return None
        if appearance:
            sketch.lose_setting(item, "appearance", " ".join(appearance))
        for name, value in given.unused(_ADDED_BY_PYXFORM):
            if name != "readonly" or is_yes(value) is not False:
                sketch.lose_setting(
                    item, name, " / ".join(map(str, value.values())) if isinstance(value, dict) else value
                )
        return item

    def container(self, item: SketchItem, kind: str, given: SourceSettings, appearance: list[str]) -> None:
        """Read a group, or a repeat, which becomes a table."""
        item.type = GROUP if kind == "group" else "table"
        item.children = list(self.items(given.take_list("children")))
        if "field-list" in appearance:
            appearance.remove("field-list")
            if kind == "group":
                self.sketch.settings["layout"] = "steps"
        if kind == "repeat" and re.fullmatch("[0-9]{1,3}", str(given.peek("repeat_count"))):
            item.settings["max"] = item.settings["min"] = int(given.take("repeat_count"))

    def properties(self, row: dict[str, Any], count: str | None) -> SourceSettings:
        """Flatten a row's nested settings. A column that XLSForm does not have is one loss for the form."""
        flat: dict[str, Any] = {}
        for column, value in row.items():
            if column in _NESTED and isinstance(value, dict):
                flat |= {_AS_IN_THE_SHEET.get(name, str(name)): setting for name, setting in value.items()}
            elif column in (*_NESTED, *_PLAIN_COLUMNS, *_STRUCTURE, *_ADDED_BY_PYXFORM):
                flat[column] = value
            else:
                self.sketch.lose(None, Message("The column “%(name)s”.", name=short_excerpt(column)))
        del flat["type"]
        flat.pop("name", None)
        return SourceSettings(flat | ({"repeat_count": count} if count else {}))


def _repeat_counts(rows: list[dict[str, Any]]) -> dict[str, str]:
    """Return the formulas, by name, of the calculations that pyxform made to hold each `repeat_count`."""
    wanted = {f"{row['name']}_count" for row in rows if row["type"] == "repeat"}
    return {
        row["name"]: row["bind"]["calculate"]
        for row in rows
        if row.get("name") in wanted and list(row) == ["name", "bind", "type"]
    }
