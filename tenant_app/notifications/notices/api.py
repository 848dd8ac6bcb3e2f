"""Serves the API for a user's notices, the organization's mail settings and a form's alerts."""

import datetime as dt
import operator
import uuid
from typing import Annotated, Any, Literal

import pydantic
from flask import Blueprint

from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.web.api import After, Body, Data, Listing, next_page_url, operation
from tenant_app.definition.audiences import RoleName
from tenant_app.forms.permissions import BUILD
from tenant_app.notifications.notices import alerts, models, notice_text, notifier
from tenant_app.notifications.notices.models import Kind, Pace
from tenant_app.organizations.tenants import brand
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.organizations.tenants.permissions import ENTER, MANAGE_TENANT
from tenant_app.recordkeeping.trash import trash
from tenant_app.submissions.reading.saved_access import form_for

blueprint = Blueprint("notices_api", __name__, url_prefix=WORKSPACE_API)

ALERTS = "/forms/<uuid:form_id>/alerts"


class Notice(pydantic.BaseModel):
    """A message to you about a submission, a task or other work."""

    id: uuid.UUID
    kind: Kind
    submission_id: uuid.UUID | None
    url: str
    created_at: dt.datetime
    read: bool
    subject: str
    body: str


class MailPreference(Body):
    """Whether your notices are mailed at once, in a daily digest or not at all."""

    pace: Annotated[Pace, pydantic.Strict(False)]


class Sender(Body):
    """The sender name and reply-to address on the organization's mail."""

    name: str = pydantic.Field("", max_length=120)
    reply_to: str = ""


class Wording(Body):
    """The subject and text of one kind of notice in one language."""

    kind: Annotated[Kind, pydantic.Strict(False)]
    language: Literal["en", "es"]
    subject: str = pydantic.Field("", description="With blanks such as [Form]. Empty for the usual words.")
    body: str = ""
    out_of_date: bool = pydantic.Field(
        False,
        exclude_if=operator.not_,
        description="Present if the wording in the organization's language has changed since this was "
        "written, so that the usual words are sent instead. It is ignored in a request.",
    )


class NewWording(Wording):
    """A wording to save."""

    confirm: bool = pydantic.Field(
        False, description="Use an out-of-date wording again, although it is unchanged."
    )


class AlertRule(Body):
    """Whom to notify when a submission meets a condition."""

    name: str = pydantic.Field(examples=["Every submission"])
    condition: dict[str, Any] | None = pydantic.Field(
        None, description="As in a definition. Null always holds."
    )
    roles: list[RoleName] = pydantic.Field([], examples=[["owner"]])
    addresses: list[str] = pydantic.Field([])


class Alert(AlertRule):
    """A saved rule that notifies roles or addresses when a submission meets its condition."""

    id: Annotated[uuid.UUID, pydantic.Strict(False)]


@blueprint.get("/notices")
@requires(ENTER)
@operation("Notices", HTTP_200=Listing[Notice])
def list_notices(query: After) -> Listing[Notice]:
    """List your notices, newest first."""
    page, wordings = notifier.page(access(), query.after), notice_text.custom_wordings()
    notices = [
        Notice(
            **{name: getattr(notice, name) for name in ("id", "kind", "submission_id", "created_at")},
            **notifier.subject_and_body(notice, wordings)._asdict(),
            url=notifier.url(notice),
            read=notice.read_at is not None,
        )
        for notice in page.rows
    ]
    return Listing[Notice](data=notices, next=next_page_url(page.cursor))


@blueprint.post("/notices/read")
@requires(ENTER)
@operation("Notices", HTTP_204=None)
def mark_notices_read() -> tuple[str, int]:
    """Mark all of your notices as read."""
    notifier.mark_read(access())
    return "", 204


@blueprint.get("/notices/preference")
@requires(ENTER)
@operation("Notices", HTTP_200=Data[MailPreference])
def read_mail_preference() -> Data[MailPreference]:
    """Read how this organization's notices are mailed to you."""
    return Data[MailPreference](data=MailPreference(pace=notifier.mail_pace_of(access().user.id)))


@blueprint.put("/notices/preference")
@requires(ENTER)
@operation("Notices", HTTP_200=Data[MailPreference])
def set_mail_preference(json: MailPreference) -> Data[MailPreference]:
    """Choose how this organization's notices are mailed to you."""
    notifier.set_mail_pace(access(), json.pace)
    return Data[MailPreference](data=json)


def _sender_reply() -> Data[Sender]:
    sender = brand.sender()
    return Data[Sender](data=Sender(name=sender.name, reply_to=sender.reply_to))


@blueprint.get("/mail/sender")
@requires(MANAGE_TENANT)
@operation("Notices", HTTP_200=Data[Sender])
def read_sender() -> Data[Sender]:
    """Read the organization's sender name and reply-to address."""
    return _sender_reply()


@blueprint.put("/mail/sender")
@requires(MANAGE_TENANT)
@operation("Notices", HTTP_200=Data[Sender])
def set_sender(json: Sender) -> Data[Sender]:
    """Set the organization's sender name and reply-to address."""
    brand.set_sender(json.name, json.reply_to)
    return _sender_reply()


def _wording_reply(kind: Kind, tag: str, own: dict[tuple[Kind, str], models.Wording]) -> Wording:
    row = own.get((kind, tag))
    return Wording.model_validate(
        {
            "kind": kind,
            "language": tag,
            "out_of_date": bool(row and row.out_of_date),
            **notice_text.editable(kind, tag, own)._asdict(),
        }
    )


@blueprint.get("/mail/wordings")
@requires(MANAGE_TENANT)
@operation("Notices", HTTP_200=Listing[Wording])
def list_wordings() -> Listing[Wording]:
    """List what each kind of notice says in each language."""
    own = notice_text.custom_wordings()
    return Listing[Wording](
        data=[_wording_reply(kind, tag, own) for kind in Kind for tag in language.LANGUAGES]
    )


@blueprint.put("/mail/wordings")
@requires(MANAGE_TENANT)
@operation("Notices", HTTP_200=Data[Wording])
def set_wording(json: NewWording) -> Data[Wording]:
    """Reword one kind of notice in one language."""
    notice_text.save_wording(json.kind, json.language, json.subject, json.body, confirm=json.confirm)
    return Data[Wording](data=_wording_reply(json.kind, json.language, notice_text.custom_wordings()))


def _alert_reply(alert: models.Alert) -> Alert:
    return Alert(**{name: getattr(alert, name) for name in Alert.model_fields})


@blueprint.get(ALERTS)
@requires(BUILD)
@operation("Notices", HTTP_200=Listing[Alert])
def list_alerts(form_id: uuid.UUID) -> Listing[Alert]:
    """List a form's alerts."""
    return Listing[Alert](
        data=[_alert_reply(alert) for alert in alerts.readable_alerts(access(), form_for(access(), form_id))]
    )


@blueprint.post(ALERTS)
@requires(BUILD)
@operation("Notices", HTTP_201=Data[Alert])
def add_alert(form_id: uuid.UUID, json: AlertRule) -> tuple[Data[Alert], int]:
    """Add an alert."""
    alert = alerts.save(access(), form_for(access(), form_id), None, **dict(json))
    return Data[Alert](data=_alert_reply(alert)), 201


@blueprint.put(f"{ALERTS}/<uuid:alert_id>")
@requires(BUILD)
@operation("Notices", HTTP_200=Data[Alert])
def change_alert(form_id: uuid.UUID, alert_id: uuid.UUID, json: AlertRule) -> Data[Alert]:
    """Replace an alert."""
    form = form_for(access(), form_id)
    alert = alerts.by_id(access(), form, alert_id)
    return Data[Alert](data=_alert_reply(alerts.save(access(), form, alert, **dict(json))))


@blueprint.delete(f"{ALERTS}/<uuid:alert_id>")
@requires(BUILD)
@operation("Notices", HTTP_204=None)
def delete_alert(form_id: uuid.UUID, alert_id: uuid.UUID) -> tuple[str, int]:
    """Delete an alert."""
    trash.discard(alerts.by_id(access(), form_for(access(), form_id), alert_id))
    return "", 204
