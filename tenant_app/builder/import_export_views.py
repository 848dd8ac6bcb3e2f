"""Download a form's definition as JSON, and create a form from an uploaded file or pasted text."""

import dataclasses
import json
import uuid

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from tenant_app.builder import translation_inputs
from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.refusals import Invalid
from tenant_app.definition import schema, strict_json, tracked_text, translations
from tenant_app.definition.faults import Faulty, Unreadable
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import texts_by_language
from tenant_app.forms import catalog, drafts
from tenant_app.forms.permissions import BUILD, CREATE_FORMS
from tenant_app.forms.views import redirect_to_builder
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.parsers.form_import import importer, language_guess
from tenant_app.recordkeeping.imports import uploads

blueprint = Blueprint("transfer", __name__, url_prefix=f"{WORKSPACE_PAGES}/forms")


@blueprint.get("/<uuid:form_id>/definition.json")
@requires(BUILD)
def download(form_id: uuid.UUID) -> ResponseReturnValue:
    form = catalog.for_editing(access(), form_id)
    document = json.dumps(drafts.latest_definition(form).to_json(), indent=2, ensure_ascii=False)
    headers = {"Content-Disposition": f'attachment; filename="{form.slug}.json"'}
    return Response(document, mimetype="application/json", headers=headers)


def _conversion_page() -> str:
    """Convert the uploaded file, or else the pasted text, and show the result for the user to accept."""
    file, pasted = request.files.get("file"), request.form.get("pasted", "")
    filename = (file and file.filename) or ""
    content = pasted.encode() if pasted.strip() and not filename else uploads.content_of(file)
    converted = importer.convert(content, filename, language.current())
    if converted.source == "sidework":
        converted = dataclasses.replace(converted, definition=_revised_from_its_source(converted.definition))
    elif (guessed := language_guess.guess(converted.definition)) and guessed != language.current():
        # The words that an import adds, such as "Other", must be in the form's language too.
        converted = importer.convert(content, filename, guessed)
    return render_template(
        "builder/imported.html",
        converted=converted,
        document=json.dumps(converted.definition.to_json()),
        languages_offered=_languages_for(converted.definition),
        out_of_date=len(translations.out_of_date(converted.definition)),
    )


def _languages_for(definition: Definition) -> list[str]:
    return sorted([definition.own_language, *translation_inputs.other_languages(definition)])


def _revised_from_its_source(definition: Definition) -> Definition:
    """Set aside the translations that were left behind when a downloaded form was reworded in its file.

    The form that it came from is recognized by its title, in any language.
    """
    titles = set(texts_by_language(definition.title).values())
    sources = [
        form
        for form in catalog.offered(access(), language.preferred())
        if catalog.may_edit(access(), form) and titles.intersection(texts_by_language(form.title).values())
    ]
    revised = [translations.revise(drafts.latest_definition(form), definition) for form in sources]
    # Of several forms with that title, it came from the one that it differs from least.
    return min(revised, key=lambda found: len(translations.out_of_date(found)), default=definition)


@blueprint.route("/import", methods=["GET", "POST"])
@requires(CREATE_FORMS)
def upload() -> ResponseReturnValue:
    """Import a form in two posts.

    The first shows what the file becomes and what is lost. The second accepts that, and only then is a form
    made.
    """
    problems = []
    try:
        if "definition" in request.form:
            definition = schema.parse(strict_json.loads(request.form["definition"]))
            if (written_in := request.form.get("language", "")) in _languages_for(definition):
                if translations.is_out_of_date_in(definition, written_in):
                    raise Invalid(tracked_text.cannot_be_original(written_in))
                definition = translations.with_language(definition, written_in)
            return redirect_to_builder(drafts.create(access(), definition))
        if request.method == "POST":
            return _conversion_page()
    except (Invalid, Unreadable) as why:
        problems = [str(why.message)]
    except Faulty as faulty:
        problems = list(map(str, faulty.faults))
    return render_template("builder/import.html", problems=problems), 422 if problems else 200
