"""Which language a person gets, and the catalogs behind it."""

import functools
import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from babel import Locale, UnknownLocaleError
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import NullTranslations, Translations
from flask import Flask, g, has_request_context, request, session
from flask_babel import Babel, Domain, force_locale, get_locale, gettext, refresh

from tenant_app.core import bundled
from tenant_app.definition import messages
from tenant_app.definition.text import locale_of

LANGUAGES = {"en": "English", "es": "Español"}


def current() -> str:
    return str(get_locale() or "en")


def wanted() -> tuple[str, ...]:
    """The order in which to look among a form's own translations."""
    return (*g.get("text_languages", ()), *_asked_for())


def show_texts_in(language: str) -> None:
    """Whatever the language of the page around them."""
    g.text_languages = (language,)


def _asked_for() -> tuple[str, ...]:
    """The person's own language, then their browser's, then the form's or the tenant's."""
    choices = [g.get("user_language")]
    if has_request_context():
        accepted = (tag.partition("-")[0].lower() for tag, quality in request.accept_languages if quality)
        choices += [session.get("language"), *accepted]
    forced = g.get("forced_language")
    return tuple(tag for tag in (*([forced] if forced else choices), *g.get("fallback_languages", ())) if tag)


def name_of(tag: str) -> str:
    """In that language itself."""
    with suppress(UnknownLocaleError, ValueError):
        return (Locale.parse(tag, sep="-").display_name or tag).capitalize()
    return tag


def prefer(language: str | None) -> None:
    """Note the signed-in user's choice."""
    g.user_language = language


def fall_back_to(language: str | None) -> None:
    """Note the language of the tenant or the form at hand. The one noted last counts first."""
    g.fallback_languages = (language, *g.get("fallback_languages", ()))
    refresh()


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """For a block, act as if this were the only language that the reader has asked for."""
    outer, g.forced_language = g.get("forced_language"), language
    try:
        with force_locale(locale_of(_asked_for())):
            yield
    finally:
        g.forced_language = outer


@functools.cache
def _catalog(language: str) -> NullTranslations:
    source = bundled.TRANSLATIONS / f"{language}.po"
    if not source.exists():
        return NullTranslations()
    compiled = io.BytesIO()
    write_mo(compiled, read_po(io.BytesIO(source.read_bytes())))
    compiled.seek(0)
    return Translations(compiled)


class _SourceDomain(Domain):  # type: ignore[misc]
    """Reads the .po files themselves, so there is no compiled copy to go stale."""

    def get_translations(self) -> NullTranslations:
        return _catalog(current())


def init_app(app: Flask) -> None:
    babel = Babel()
    babel.domain_instance = _SourceDomain()
    babel.init_app(app, locale_selector=lambda: locale_of(_asked_for()))
    messages.translate_with(gettext)
    app.jinja_env.policies["ext.i18n.trimmed"] = True
    app.jinja_env.globals.update(
        language_name=name_of, LANGUAGES=LANGUAGES, language=current, languages=wanted
    )
