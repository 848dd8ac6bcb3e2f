"""Which language a person gets, and the catalogs behind it."""

import functools
import io

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import NullTranslations, Translations
from flask import Flask, g, has_request_context, request, session
from flask_babel import Babel, Domain, get_locale, gettext

from tenant_app.core import bundled
from tenant_app.definition import messages

LANGUAGES = {"en": "English", "es": "Español"}


def current() -> str:
    return str(get_locale() or "en")


def wanted() -> tuple[str, ...]:
    """The order in which to look for a form's own translations."""
    return (current(), g.get("tenant_language", "en"))


def prefer(language: str | None) -> None:
    """Note the signed-in user's choice, which comes before their browser's."""
    g.user_language = language


def fall_back_to(language: str) -> None:
    """Note the tenant's language, for browsers that ask for none of ours."""
    g.tenant_language = language


def _select() -> str:
    choices = [g.get("user_language")]
    if has_request_context():
        accepted = (tag.partition("-")[0].lower() for tag, quality in request.accept_languages if quality)
        choices += [session.get("language"), *accepted]
    return next((tag for tag in (*choices, g.get("tenant_language")) if tag in LANGUAGES), "en")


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
    babel.init_app(app, locale_selector=_select)
    messages.translate_with(gettext)
    app.jinja_env.policies["ext.i18n.trimmed"] = True
    app.jinja_env.globals.update(LANGUAGES=LANGUAGES, language=current, languages=wanted)
