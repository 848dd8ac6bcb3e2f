from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import RadioField

from tenant_app.core import inputs, language
from tenant_app.core.access import requires
from tenant_app.definition.messages import Message
from tenant_app.definition.purposes import PURPOSES
from tenant_app.definition.schema import starting_point
from tenant_app.forms import catalog, drafts
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import BUILD, READ_RESULTS
from tenant_app.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("forms", __name__, url_prefix=f"{WORKSPACE_PAGES}/forms")


@blueprint.app_template_global()
def may_edit(form: Form) -> bool:
    return catalog.may_edit(access(), form)


@blueprint.app_template_global()
def may_fill(form: Form) -> bool:
    return catalog.may_fill(access(), form)


@blueprint.app_template_global()
def may_read(form: Form) -> bool:
    return catalog.may_read(access(), form)


class NewForm(inputs.PageForm):
    title = inputs.line(
        Message("Title"), description=Message("Such as “Opening checklist” or “Walk-in log”.")
    )
    purpose = RadioField(Message("Kind of form"), choices=list(PURPOSES), default="general")


@blueprint.get("")
@requires(READ_RESULTS)
def index() -> ResponseReturnValue:
    return render_template("forms/index.html", forms=catalog.listing(access(), language.wanted()))


@blueprint.route("/new", methods=["GET", "POST"])
@requires(BUILD)
def new() -> ResponseReturnValue:
    page_form = NewForm()
    if page_form.validate_on_submit():
        form = drafts.create(access(), starting_point(**page_form.data, language=language.current()))
        return redirect(url_for("builder.edit", form_id=form.id))
    purposes = [(key, purpose.name, purpose.summary) for key, purpose in PURPOSES.items()]
    return render_template("forms/new.html", form=page_form, purposes=purposes), page_form.status
