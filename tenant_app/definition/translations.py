"""List the translatable texts of a form definition, and set their translations."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from tenant_app.definition import schema
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import pick, texts_by_language

TEXT_SETTINGS = {
    "title": Message("Title"),
    "description": Message("Introduction"),
    "label": Message("Label"),
    "help": Message("Help text"),
    "wording": Message("What signing means"),
    "placeholder": Message("Example"),
    "pattern_help": Message("What to say if it does not match"),
}
# The lists to look inside, each with what the label of one of its members is called.
_LISTS = {"fields": None, "options": Message("Option"), "columns": Message("Column")}


class TranslatableText(NamedTuple):
    """Holds one translatable text, such as a label, in each language that it has."""

    path: str
    """Identifies the text by keys, as in `/fields/cooler/label`, so it survives moving and rewording."""
    kind: Message
    by_language: dict[str, str]
    holder: dict[str, Any]
    """The JSON object that has the text, under the key `name`."""
    name: str


def translatable_texts(definition: Definition) -> list[TranslatableText]:
    return list(_walk(definition.to_json(), "", None, definition.own_language))


def _walk(
    part: dict[str, Any], path: str, label_kind: Message | None, own: str
) -> Iterator[TranslatableText]:
    for name, kind in TEXT_SETTINGS.items():
        if pick(part.get(name)):
            kind = label_kind if name == "label" and label_kind else kind
            yield TranslatableText(f"{path}/{name}", kind, texts_by_language(part[name], own), part, name)
    for name, item_kind in _LISTS.items():
        for item in part.get(name, ()):
            yield from _walk(item, f"{path}/{name}/{item.get('key') or item['value']}", item_kind, own)


def languages_in(definition: Definition) -> set[str]:
    """Return the form's own language, and every language that any of its texts is translated into."""
    return {definition.own_language}.union(*(phrase.by_language for phrase in translatable_texts(definition)))


def translate(definition: Definition, path: str, language: str, words: str) -> Definition:
    """Return the definition with one text set in one language. Empty words remove the translation."""
    return translate_all(definition, language, {path: words})


def translate_all(definition: Definition, language: str, by_path: Mapping[str, str]) -> Definition:
    """Return the definition with several texts set in one language. Empty words remove a translation."""
    document, own = definition.to_json(), definition.own_language
    for phrase in _walk(document, "", None, own):
        if phrase.path in by_path:
            updated = {**phrase.by_language, language: by_path[phrase.path]}
            text = {tag: words for tag, words in updated.items() if words}
            # A text in the form's own language alone is stored as a bare string.
            phrase.holder[phrase.name] = text if text.keys() - {own} else text.get(own, "")
    return schema.parse(document)
