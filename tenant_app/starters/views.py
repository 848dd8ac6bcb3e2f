from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core import language
from tenant_app.core.access import requires
from tenant_app.definition.text import pick
from tenant_app.filling.sheet import Sheet
from tenant_app.forms import policy
from tenant_app.forms.permissions import BUILD
from tenant_app.starters import gallery as library
from tenant_app.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("starters", __name__, url_prefix=f"{WORKSPACE_PAGES}/starters")


@blueprint.get("")
@requires(BUILD)
def gallery() -> ResponseReturnValue:
    return render_template("starters/gallery.html", categories=library.CATEGORIES, offers=library.listing())


@blueprint.get("/<starter>")
@requires(BUILD)
def preview(starter: str) -> ResponseReturnValue:
    offer = library.by_slug(starter)
    sheet = Sheet(offer.questionnaire, policy.rights({}, access().roles))
    return render_template("starters/preview.html", offer=offer, sheet=sheet)


@blueprint.post("/<starter>")
@requires(BUILD)
def use(starter: str) -> ResponseReturnValue:
    offer, publish = library.by_slug(starter), "publish" in request.form
    form = library.use(access(), offer, publish=publish, schedule="schedule" in request.form)
    if not publish:
        return redirect(url_for("builder.edit", form_id=form.id))
    flash(gettext("“%(title)s” is published.", title=pick(form.title, language.wanted())))
    return redirect(
        url_for("routines.index" if offer.schedule and "schedule" in request.form else "forms.index")
    )
