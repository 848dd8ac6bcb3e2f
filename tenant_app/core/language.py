"""Chooses the language for a request or a job, and loads the translations of Sidework's own text.

Pages exist in the `LANGUAGES`. A form's texts may be in any language, and `preferred` gives the order in
which to try those.
"""

import functools
import io
from collections.abc import Iterator
from contextlib import contextmanager

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import NullTranslations, Translations
from flask import Flask, g, has_request_context, request, session
from flask_babel import Babel, Domain, force_locale, get_locale, gettext, refresh

from tenant_app.core import resource_paths
from tenant_app.core.authorization import is_api_request
from tenant_app.definition import messages
from tenant_app.definition.text import language_name, locale_of

LANGUAGES = {"en": "English", "es": "Español"}


def current() -> str:
    """Return the language of Sidework's own text for this request or job."""
    return str(get_locale() or "en")


def preferred() -> tuple[str, ...]:
    """Return the languages to try for a form's own texts, best first."""
    return (*g.get("text_languages", ()), *_asked_for())


def show_texts_in(language: str) -> None:
    """Prefer this language for a form's own texts, whatever the language of the page around them."""
    g.text_languages = (language,)


def _asked_for() -> tuple[str, ...]:
    """Return the reader's languages: their own choice, their browser's, then the form's or tenant's."""
    choices = [g.get("user_language")]
    if has_request_context():
        accepted = (tag.partition("-")[0].lower() for tag, quality in request.accept_languages if quality)
        choices += [session.get("language"), *accepted]
    if forced := g.get("forced_language"):
        choices = [forced]
    return tuple(tag for tag in (*choices, *g.get("fallback_languages", ())) if tag)


def name_of(tag: str) -> str:
    """Return a language's name in that language, or the tag itself if it is unknown."""
    return language_name(tag)


def prefer(language: str | None) -> None:
    """Note the signed-in user's choice."""
    g.user_language = language


def fall_back_to(language: str | None) -> None:
    """Note the language of the tenant or the form at hand. The one noted last counts first."""
    g.fallback_languages = (language, *g.get("fallback_languages", ()))
    # Flask-Babel keeps the locale that it chose earlier in the request.
    refresh()


@contextmanager
def override(language: str) -> Iterator[None]:
    """For a block, act as if this were the only language that the reader has asked for."""
    outer, g.forced_language = g.get("forced_language"), language
    try:
        with force_locale(locale_of(_asked_for())):
            yield
    finally:
        g.forced_language = outer


@functools.cache
def _catalog(language: str) -> NullTranslations:
    """Compile a language's .po file in memory. English has none, and is left untranslated."""
    source = resource_paths.TRANSLATIONS / f"{language}.po"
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
    messages.hide_keys_when(lambda: has_request_context() and not is_api_request())
    app.jinja_env.policies["ext.i18n.trimmed"] = True
    app.jinja_env.globals.update(
        language_name=name_of, LANGUAGES=LANGUAGES, language=current, languages=preferred
    )
