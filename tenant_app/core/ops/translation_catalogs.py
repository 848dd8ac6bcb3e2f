"""Keeps the translation files (.po) in step with the messages in the code and the templates.

`bin/translate` runs this module, which updates the files and lists what is untranslated.
"""

from pathlib import Path

import click
from babel.messages import Catalog, Message
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_dir
from babel.messages.pofile import read_po, write_po

from tenant_app.core import resource_paths
from tenant_app.core.language import LANGUAGES

_SOURCES = ((resource_paths.PACKAGE, "**.py", "python"), (resource_paths.TEMPLATES, "**.html", "jinja2"))
_OPTIONS = {"**.html": {"trimmed": "true", "silent": "false"}}

TRANSLATED = [language for language in LANGUAGES if language != "en"]


def _file(language: str) -> Path:
    return resource_paths.TRANSLATIONS / f"{language}.po"


def in_source() -> Catalog:
    """Return a catalog of every translatable message in the Python files and the templates."""
    catalog = Catalog()
    for folder, pattern, method in _SOURCES:
        extracted = extract_from_dir(
            folder, [(pattern, method)], _OPTIONS, {**DEFAULT_KEYWORDS, "Message": None}
        )
        for _, _, message, _, context in extracted:
            catalog.add(message, context=context)
    return catalog


def read(language: str) -> Catalog:
    """Return the catalog that is stored for a language."""
    with _file(language).open("rb") as file:
        return read_po(file)


def is_translated(message: Message | None) -> bool:
    """Return whether a message has a confirmed translation, in every plural form."""
    if message is None or message.fuzzy or not message.string:
        return False
    return isinstance(message.string, str) or all(message.string)


def update() -> None:
    """Add new messages to each catalog, drop those that are gone, and print the untranslated ones."""
    source = in_source()
    for language in TRANSLATED:
        catalog = read(language)
        catalog.update(source, no_fuzzy_matching=True, update_creation_date=False)
        with _file(language).open("wb") as file:
            write_po(file, catalog, width=0, no_location=True, sort_output=True, ignore_obsolete=True)
        for message in catalog:
            if message.id and not is_translated(message):
                click.echo(f"{language}: {message.id}")


if __name__ == "__main__":
    update()
