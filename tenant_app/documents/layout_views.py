"""A form's tab for its print layout. It takes effect when it is saved, without a new version."""

import uuid

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from wtforms import RadioField, SelectField

from tenant_app.core import inputs
from tenant_app.core.access import requires
from tenant_app.definition.messages import Message
from tenant_app.definition.text import pick
from tenant_app.documents import catalog, layouts, printing
from tenant_app.forms import catalog as forms
from tenant_app.forms import drafts
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import BUILD
from tenant_app.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("layouts", __name__, url_prefix=WORKSPACE_PAGES)


@blueprint.app_template_global()
def has_print_layout(form: Form) -> bool:
    return layouts.content_of(form) is not None


class LayoutForm(inputs.PageForm):
    document_id = SelectField(Message("Print layout"), coerce=inputs.optional_id)
    attached = RadioField(
        Message("In this form’s mail"),
        choices=inputs.named(layouts.ATTACHED),
        default="never",
        description=Message(
            "Receipts, reviews, decisions and alerts. Each reader gets only what they may read. "
            "Mail cannot be erased."
        ),
    )


@blueprint.route("/forms/<uuid:form_id>/print", methods=["GET", "POST"])
@requires(BUILD)
def edit(form_id: uuid.UUID) -> ResponseReturnValue:
    form = forms.for_editing(access(), form_id)
    page = LayoutForm(obj=layouts.of(form))
    published = {str(one.id): pick(one.title) for one in catalog.listing(access()) if one.published}
    page.document_id.choices = {"": gettext("The standard PDF")} | published
    if page.validate_on_submit():
        layouts.choose(access(), form, **page.data)
        flash(gettext("Saved."))
        return redirect(url_for(".edit", form_id=form_id))
    content, asked = layouts.content_of(form), drafts.latest(form).questions
    usual = printing.defaults(access(), content) if content else {}
    unasked = [use for use in (content.variables if content else ()) if use.key not in {*asked, *usual}]
    return render_template("documents/layout.html", form=form, page=page, unasked=unasked), page.status
