"""Serves the page of a user's notices, and the pages where admins set the sender and reword notices."""

import uuid

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from wtforms import RadioField, TextAreaField

from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.refusals import NotFound
from tenant_app.core.web import form_inputs
from tenant_app.definition.messages import Message
from tenant_app.notifications.notices import notice_failures, notice_text, notifier
from tenant_app.notifications.notices.models import Kind, Pace
from tenant_app.organizations.tenants import brand
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.organizations.tenants.permissions import ENTER, MANAGE_TENANT

blueprint = Blueprint("notices", __name__, url_prefix=WORKSPACE_PAGES)


class PaceChoice(form_inputs.PageForm):
    """The form on which a user chooses how often notices are mailed."""

    pace = RadioField(Message("E-mail me"), choices=list(Pace), coerce=Pace)


class SenderSettings(form_inputs.PageForm):
    """The form for the sender name and reply-to address of the organization's mail."""

    name = form_inputs.text_line(
        Message("Sender's name"),
        required=False,
        description=Message("Leave it empty to use the organization’s name."),
    )
    reply_to = form_inputs.text_line(
        Message("Replies go to"), required=False, length=254, render_kw={"type": "email"}
    )


class Rewording(form_inputs.PageForm):
    """The form for the subject and body of one kind of notice."""

    subject = form_inputs.text_line(
        Message("Subject"), required=False, length=notice_text.MAX_LENGTHS["subject"]
    )
    body = TextAreaField(Message("Text"), render_kw={"rows": 5})


@blueprint.app_template_global()
def unread_notices() -> int:
    return notifier.count_unread(access())


@blueprint.app_template_global()
def mark_notices_read(submission_id: uuid.UUID) -> str:
    """Mark the notices about a submission as read when its page is shown. Return nothing to print."""
    notifier.mark_read(access(), submission_id)
    return ""


@blueprint.route("/notices", methods=["GET", "POST"])
@requires(ENTER)
def index() -> ResponseReturnValue:
    """List the user's notices and mark them as read, or save their mail preference."""
    form = PaceChoice(pace=notifier.mail_pace_of(access().user.id))
    if form.validate_on_submit():
        notifier.set_mail_pace(access(), form.pace.data)
        flash(gettext("Saved."))
        return redirect(url_for(".index"))
    page, wordings = notifier.page(access(), request.args.get("after")), notice_text.custom_wordings()
    notices = [
        (notice, notifier.subject_and_body(notice, wordings), notifier.url(notice)) for notice in page.rows
    ]
    failures = {notice.id: notice_failures.summary_lines(access(), notice) for notice in page.rows}
    notifier.mark_read(access())
    paces = [(pace, *words) for pace, words in notifier.MAIL_PACE_LABELS.items()]
    return render_template(
        "notifications/notices/index.html",
        page=page,
        notices=notices,
        failures=failures,
        form=form,
        paces=paces,
    ), form.status


@blueprint.route("/organization/mail", methods=["GET", "POST"])
@requires(MANAGE_TENANT)
def mail_settings() -> ResponseReturnValue:
    form = SenderSettings(obj=brand.sender())
    if form.validate_on_submit():
        with form.showing_refusals():
            brand.set_sender(**form.data)
            flash(gettext("Saved."))
            return redirect(url_for(".mail_settings"))
    page = render_template(
        "notifications/notices/mail.html",
        form=form,
        wording=notice_text,
        wordings=notice_text.custom_wordings(),
    )
    return page, form.status


def _placeholder_list(kind: Kind, tag: str) -> str:
    with language.override(tag):
        return ", ".join(f"[{notice_text.PLACEHOLDERS[name]}]" for name in notice_text.USUAL[kind].blanks)


@blueprint.route("/organization/mail/<notice_kind>/<tag>", methods=["GET", "POST"])
@requires(MANAGE_TENANT)
def reword(notice_kind: str, tag: str) -> ResponseReturnValue:
    """Edit or reset the text of one kind of notice in the language `tag`."""
    if notice_kind not in list(Kind) or tag not in language.LANGUAGES:
        raise NotFound
    kind = Kind(notice_kind)
    form = Rewording(**notice_text.editable(kind, tag, notice_text.custom_wordings())._asdict())
    if form.validate_on_submit():
        with form.showing_refusals():
            words = ("", "") if "reset" in request.form else (form.subject.data or "", form.body.data or "")
            notice_text.save_wording(kind, tag, *words, confirm=True)
            flash(gettext("Saved."))
            return redirect(request.path)
    blanks = _placeholder_list(kind, tag)
    page = render_template(
        "notifications/notices/reword.html",
        form=form,
        kind=kind,
        usual=notice_text.USUAL[kind],
        blanks=blanks,
        tag=tag,
        text=notice_text.tracked(kind, access().tenant.language, notice_text.custom_wordings()),
    )
    return page, form.status
