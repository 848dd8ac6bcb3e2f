"""Download a form's definition as JSON, and create a form from an uploaded file or pasted text."""

import json
import uuid

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.refusals import Invalid
from tenant_app.definition import schema, strict_json
from tenant_app.definition.faults import Faulty, Unreadable
from tenant_app.forms import catalog, drafts
from tenant_app.forms.permissions import BUILD, CREATE_FORMS
from tenant_app.forms.views import redirect_to_builder
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.parsers.form_import import importer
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
    document = json.dumps(converted.definition.to_json())
    return render_template("builder/imported.html", converted=converted, document=document)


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
            return redirect_to_builder(drafts.create(access(), definition))
        if request.method == "POST":
            return _conversion_page()
    except (Invalid, Unreadable) as why:
        problems = [str(why.message)]
    except Faulty as faulty:
        problems = list(map(str, faulty.faults))
    return render_template("builder/import.html", problems=problems), 422 if problems else 200
