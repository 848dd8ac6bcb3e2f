"""Pages that list, edit and delete a form's alerts, which tell people about matching submissions.

An alert takes effect when it is saved. It needs no new version of the form.
"""

import re
import uuid
from typing import Any

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from htmx_flask import request

from tenant_app.builder import condition_editor
from tenant_app.builder.panel_post import PanelPost
from tenant_app.builder.workbench import builder_blueprint
from tenant_app.core import language
from tenant_app.core.authorization import Role, requires
from tenant_app.core.refusals import Invalid
from tenant_app.definition import audiences
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import BUILD
from tenant_app.notifications.notices import alerts
from tenant_app.notifications.notices.models import Alert
from tenant_app.organizations.tenants.guard import access
from tenant_app.recordkeeping.trash import trash
from tenant_app.submissions.reading.saved_access import form_for

blueprint = builder_blueprint("alerts", "alerts")


@blueprint.get("")
@requires(BUILD)
def index(form_id: uuid.UUID) -> ResponseReturnValue:
    form = form_for(access(), form_id)
    return render_template(
        "builder/alerts.html", form=form, definition=alerts.readable_definition(access(), form), alerts=alerts
    )


def _posted_alert(definition: Definition) -> dict[str, Any]:
    return {
        "name": request.form.get("name", ""),
        "condition": condition_editor.read_group(
            PanelPost(request.form, definition, language.preferred()), "when"
        ),
        "roles": request.form.getlist("roles"),
        "addresses": re.findall(r"[^\s,;]+", request.form.get("addresses", "")),
    }


@blueprint.route("/new", methods=["GET", "POST"], defaults={"alert_id": None})
@blueprint.route("/<uuid:alert_id>", methods=["GET", "POST"])
@requires(BUILD)
def edit(form_id: uuid.UUID, alert_id: uuid.UUID | None) -> ResponseReturnValue:
    """Show or save an alert. A post from HTMX saves nothing, and only redraws the condition editor."""
    form = form_for(access(), form_id)
    alert = alerts.by_id(access(), form, alert_id) if alert_id else None
    definition = alerts.readable_definition(access(), form)
    typed, errors = _posted_alert(definition), {}
    if request.method == "GET":
        typed = {name: getattr(alert, name) for name in typed} if alert else typed | {"roles": [Role.MANAGER]}
    elif request.htmx:
        return render_template("builder/_alert_condition.html", definition=definition, typed=typed)
    else:
        try:
            alerts.save(access(), form, alert, **typed)
        except Invalid as refusal:
            errors = {name: messages[0] for name, messages in refusal.errors.items()}
        else:
            flash(gettext("Saved."))
            return redirect(url_for(".index", form_id=form_id))
    return _edit_page(form, definition, alert, typed, errors)


def _edit_page(
    form: Form, definition: Definition, alert: Alert | None, typed: dict[str, Any], errors: dict[str, Message]
) -> ResponseReturnValue:
    roles = {key: name for key, name in audiences.names().items() if key != Role.CREW}
    context = {"definition": definition, "alert": alert, "typed": typed, "errors": errors, "roles": roles}
    return render_template("builder/alert.html", form=form, **context), 422 if errors else 200


@blueprint.post("/<uuid:alert_id>/delete")
@requires(BUILD)
def delete(form_id: uuid.UUID, alert_id: uuid.UUID) -> ResponseReturnValue:
    trash.discard(alerts.by_id(access(), form_for(access(), form_id), alert_id))
    return redirect(url_for(".index", form_id=form_id))
