"""The language model in the builder."""

import uuid

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, ngettext
from htmx_flask import request

from tenant_app.assistant import drafting, errands, refining, translating
from tenant_app.assistant.models import Errand, Purpose
from tenant_app.assistant.troubles import TROUBLES, Trouble
from tenant_app.builder import translation_views
from tenant_app.builder.workbench import Workbench, builder_blueprint
from tenant_app.core.access import requires
from tenant_app.core.refusals import Invalid
from tenant_app.forms import catalog
from tenant_app.forms.permissions import BUILD, CREATE_FORMS, READ_FORMS
from tenant_app.forms.views import to_builder
from tenant_app.importing import uploads
from tenant_app.tenants.guard import WORKSPACE_PAGES, access

of_form = builder_blueprint("coaching", "assistant")
of_workspace = Blueprint("errands", __name__, url_prefix=WORKSPACE_PAGES)
blueprints = [of_form, of_workspace]


def _to_wait(errand: Errand) -> ResponseReturnValue:
    return redirect(url_for("errands.show", errand_id=errand.id))


@of_form.route("", methods=["GET", "POST"])
@requires(BUILD)
def page(form_id: uuid.UUID) -> ResponseReturnValue:
    bench, refusal = Workbench.open(form_id) if request.method == "POST" else Workbench.visit(form_id), None
    if request.method == "POST":
        try:
            return _to_wait(refining.say(access(), bench.form, request.form.get("text", "")))
        except (Invalid, Trouble) as refused:
            refusal = refused
    shown = bench.render("assistant/refine.html", entries=refining.entries(bench.form), refusal=refusal)
    return shown, refusal.status if refusal else 200


@of_form.post("/<uuid:entry_id>")
@requires(BUILD)
def settle(form_id: uuid.UUID, entry_id: uuid.UUID) -> ResponseReturnValue:
    bench = Workbench.open(form_id)
    bench.change(refining.settle(bench.form, bench.definition, entry_id, accept="accept" in request.form))
    return redirect(url_for(".page", form_id=form_id))


@of_form.post("/translate")
@requires(BUILD)
def translate(form_id: uuid.UUID) -> ResponseReturnValue:
    bench = Workbench.open(form_id)
    return _to_wait(translating.begin(access(), bench.form, translation_views.target(bench.definition)))


@of_workspace.route("/forms/describe", methods=["GET", "POST"])
@requires(CREATE_FORMS)
def describe() -> ResponseReturnValue:
    refusal, file = None, request.files.get("file")
    if request.method == "POST":
        try:
            content = uploads.content_of(file) if file and file.filename else None
            return _to_wait(drafting.begin(access(), request.form.get("text", ""), content))
        except (Invalid, Trouble) as refused:
            refusal = refused
    return render_template("assistant/describe.html", refusal=refusal), refusal.status if refusal else 200


@of_workspace.get("/errands/<uuid:errand_id>")
@requires(READ_FORMS)
def show(errand_id: uuid.UUID) -> ResponseReturnValue:
    """Waits for the model, and then leads on to its work."""
    errand = errands.by_id(access(), errand_id, Purpose.REFINE, Purpose.DRAFT, Purpose.TRANSLATE)
    result = errands.outcome(access(), errand)
    if request.htmx:
        return "", 204, {} if result is None else {"HX-Refresh": "true"}
    endpoint = {Purpose.REFINE: "coaching.page", Purpose.TRANSLATE: "translating.page"}.get(errand.purpose)
    back = (
        url_for(endpoint, form_id=errand.form_id, into=(result or {}).get("into"))
        if endpoint
        else url_for(".describe")
    )
    if result is None or "trouble" in result:
        return render_template(
            "assistant/waiting.html", trouble=result and TROUBLES[result["trouble"]], back=back
        )
    if errand.purpose is Purpose.DRAFT:
        flash(gettext("A language model drafted this. Check it before you publish."))
        return to_builder(catalog.by_id(access(), uuid.UUID(result["form_id"])))
    if errand.purpose is Purpose.TRANSLATE:
        flash(
            ngettext(
                "A language model translated %(num)d text. Check it.",
                "A language model translated %(num)d texts. Check them.",
                result["count"],
            )
        )
    return redirect(back)
