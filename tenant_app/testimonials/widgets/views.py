"""The managers' pages for testimonial widgets: list, create, edit, preview and delete them."""

import uuid

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from wtforms import BooleanField, IntegerField, SelectField
from wtforms.validators import InputRequired, NumberRange

from tenant_app.core.authorization import requires
from tenant_app.core.refusals import Invalid
from tenant_app.core.web import form_inputs
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.recordkeeping.trash import trash
from tenant_app.testimonials.widgets import api, widget_content, widget_setup
from tenant_app.testimonials.widgets.models import Widget
from tenant_app.testimonials.widgets.widget_setup import MANAGE_WIDGETS, MOST_SHOWN, WidgetSettings

blueprint = Blueprint("widgets", __name__, url_prefix=f"{WORKSPACE_PAGES}/widgets")

LAYOUTS = {"wall": Message("Wall"), "carousel": Message("Carousel"), "single": Message("Single quote")}


class NewWidgetForm(form_inputs.PageForm):
    """The little that is asked to create a widget."""

    name = form_inputs.text_line(Message("Name"), description=Message("Only your team sees this name."))
    type = SelectField(Message("Layout"), choices=form_inputs.translated_choices(LAYOUTS))


class WidgetForm(NewWidgetForm):
    """All of a widget's settings. Its testimonials are posted beside these, as `ids` and `featured`."""

    theme = SelectField(
        Message("Colors"),
        choices=form_inputs.translated_choices({"light": Message("Light"), "dark": Message("Dark")}),
    )
    language = form_inputs.language_choice()
    max_count = IntegerField(Message("Show at most"), [InputRequired(), NumberRange(1, MOST_SHOWN)])
    show_ratings = BooleanField(Message("Show ratings"))
    show_dates = BooleanField(Message("Show dates"))
    show_company = BooleanField(Message("Show job titles and companies"))
    show_photos = BooleanField(Message("Show photos"))
    active = BooleanField(Message("Switched on"))


def _apply_posted(form: WidgetForm, widget: Widget) -> Widget:
    """Set the posted testimonials and settings on the widget, and return it."""
    widget_setup.set_testimonials(
        access(), widget, *(request.form.getlist(name, uuid.UUID) for name in ("ids", "featured"))
    )
    return widget_setup.apply_settings(access(), widget, WidgetSettings(**form.data))


@blueprint.route("", methods=["GET", "POST"])
@requires(MANAGE_WIDGETS)
def index() -> ResponseReturnValue:
    form = NewWidgetForm()
    if form.validate_on_submit():
        with form.showing_refusals():
            widget = widget_setup.create(access(), WidgetSettings(**form.data))
            return redirect(url_for(".edit", widget_id=widget.id))
    page = render_template(
        "testimonials/widgets/index.html", widgets=widget_setup.listing(access()), form=form, LAYOUTS=LAYOUTS
    )
    return page, form.status


@blueprint.route("/<uuid:widget_id>", methods=["GET", "POST"])
@requires(MANAGE_WIDGETS)
def edit(widget_id: uuid.UUID) -> ResponseReturnValue:
    widget = widget_setup.by_id(access(), widget_id)
    form, picked, featured = WidgetForm(obj=widget), widget.testimonial_ids, widget.featured_ids
    if form.is_submitted():
        picked, featured = (request.form.getlist(name, uuid.UUID) for name in ("ids", "featured"))
    if form.validate_on_submit():
        with form.showing_refusals(ids="name"):
            _apply_posted(form, widget)
            flash(gettext("Saved."))
            return redirect(request.path)
    page = render_template(
        "testimonials/widgets/edit.html",
        widget=api.described(widget),
        form=form,
        choices=widget_setup.choices(access(), picked),
        picked=picked,
        featured=featured,
    )
    return page, form.status


@blueprint.post("/<uuid:widget_id>/preview")
@requires(MANAGE_WIDGETS)
def preview(widget_id: uuid.UUID) -> ResponseReturnValue:
    """Render the widget with the posted settings, without saving them."""
    saved, form = widget_setup.by_id(access(), widget_id), WidgetForm()
    if not form.validate():
        raise Invalid
    trial = Widget(workspace_id=saved.workspace_id, testimonial_ids=saved.testimonial_ids)
    return widget_content.render_page(_apply_posted(form, trial), as_preview=True)


@blueprint.post("/<uuid:widget_id>/delete")
@requires(MANAGE_WIDGETS)
def delete(widget_id: uuid.UUID) -> ResponseReturnValue:
    trash.discard(widget_setup.by_id(access(), widget_id))
    flash(gettext("Moved to the trash."))
    return redirect(url_for(".index"))
