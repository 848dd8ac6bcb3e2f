"""Serves the pages where a form's builders set up webhooks, test them and read their logs."""

import datetime as dt
import uuid

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from wtforms import BooleanField, SelectMultipleField

from tenant_app.core.authorization import requires
from tenant_app.core.web import form_inputs
from tenant_app.definition.messages import Message
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import BUILD
from tenant_app.notifications.webhooks import safe_http, webhook_calls, webhook_setup
from tenant_app.notifications.webhooks.models import Webhook
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.submissions.reading.saved_access import form_for

blueprint = Blueprint("webhooks", __name__, url_prefix=f"{WORKSPACE_PAGES}/forms/<uuid:form_id>/webhooks")
blueprint.context_processor(
    lambda: {"hooks": webhook_setup, "calling": webhook_calls, "instant": dt.datetime.fromisoformat}
)


class WebhookForm(form_inputs.PageForm):
    """The form for a webhook's address, events and switches."""

    url = form_inputs.text_line(
        Message("Address to call"), length=safe_http.LONGEST_URL, render_kw={"type": "url"}
    )
    events = SelectMultipleField(
        Message("When"), choices=list(webhook_setup.EVENTS), default=["submission.submitted"]
    )
    personal = BooleanField(
        Message("Include personal data"),
        description=Message("This form’s retention period cannot erase data that has already been sent."),
    )
    active = BooleanField(Message("Switched on"), default=True)


def _load(form_id: uuid.UUID, webhook_id: uuid.UUID) -> tuple[Form, Webhook]:
    form = form_for(access(), form_id)
    return form, webhook_setup.by_id(access(), form, webhook_id)


def _settings_of(hook: Webhook) -> WebhookForm:
    return WebhookForm(formdata=None, obj=hook, url=webhook_setup.url_of(hook))


def _page(
    form: Form, hook: Webhook | None, settings: WebhookForm, secret: str | None = None
) -> ResponseReturnValue:
    page = hook and webhook_calls.call_log(hook, request.args.get("after"))
    shown = {"hook": hook, "settings": settings, "secret": secret, "page": page}
    return render_template("notifications/webhooks/edit.html", form=form, **shown), settings.status


def _back_to(hook: Webhook) -> ResponseReturnValue:
    return redirect(url_for(".edit", form_id=hook.form_id, webhook_id=hook.id))


@blueprint.get("")
@requires(BUILD)
def index(form_id: uuid.UUID) -> ResponseReturnValue:
    return render_template("notifications/webhooks/index.html", form=form_for(access(), form_id))


@blueprint.route("/new", methods=["GET", "POST"], defaults={"webhook_id": None})
@blueprint.route("/<uuid:webhook_id>", methods=["GET", "POST"])
@requires(BUILD)
def edit(form_id: uuid.UUID, webhook_id: uuid.UUID | None) -> ResponseReturnValue:
    """Add or change a webhook."""
    form, hook = _load(form_id, webhook_id) if webhook_id else (form_for(access(), form_id), None)
    settings = _settings_of(hook) if hook and request.method == "GET" else WebhookForm()
    if settings.validate_on_submit():
        with settings.showing_refusals():
            hook, secret = webhook_setup.save(access(), form, hook, **settings.data)
            flash(gettext("Saved."))
            # A new secret is shown only once, in this response, so there is no redirect.
            return _page(form, hook, settings, secret) if secret else _back_to(hook)
    return _page(form, hook, settings)


@blueprint.get("/<uuid:webhook_id>/log")
@requires(BUILD)
def log(form_id: uuid.UUID, webhook_id: uuid.UUID) -> ResponseReturnValue:
    form, hook = _load(form_id, webhook_id)
    return render_template(
        "notifications/webhooks/_log.html", form=form, hook=hook, page=webhook_calls.call_log(hook, None)
    )


@blueprint.post("/<uuid:webhook_id>/secret")
@requires(BUILD)
def renew_secret(form_id: uuid.UUID, webhook_id: uuid.UUID) -> ResponseReturnValue:
    form, hook = _load(form_id, webhook_id)
    return _page(form, hook, _settings_of(hook), webhook_setup.renew_secret(hook))


@blueprint.post("/<uuid:webhook_id>/test")
@requires(BUILD)
def send_test(form_id: uuid.UUID, webhook_id: uuid.UUID) -> ResponseReturnValue:
    _, hook = _load(form_id, webhook_id)
    webhook_calls.send_test(hook)
    return _back_to(hook)


@blueprint.post("/<uuid:webhook_id>/deliveries/<uuid:call_id>/replay")
@requires(BUILD)
def replay(form_id: uuid.UUID, webhook_id: uuid.UUID, call_id: uuid.UUID) -> ResponseReturnValue:
    _, hook = _load(form_id, webhook_id)
    webhook_calls.replay(webhook_calls.by_id(hook, call_id))
    return _back_to(hook)


@blueprint.post("/<uuid:webhook_id>/delete")
@requires(BUILD)
def delete(form_id: uuid.UUID, webhook_id: uuid.UUID) -> ResponseReturnValue:
    _, hook = _load(form_id, webhook_id)
    webhook_setup.discard(hook)
    return redirect(url_for(".index", form_id=form_id))
