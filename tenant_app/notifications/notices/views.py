"""Serves the page of a user's notices, and the pages where admins set the sender and reword notices."""

import uuid

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from wtforms import RadioField, TextAreaField

from tenant_app.core import inputs, language
from tenant_app.core.access import requires
from tenant_app.core.refusals import NotFound
from tenant_app.definition.messages import Message
from tenant_app.notices import posting, told_failures, wording
from tenant_app.notices.models import Kind, Pace
from tenant_app.tenants import brand
from tenant_app.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.tenants.permissions import ENTER, MANAGE_TENANT

blueprint = Blueprint("notices", __name__, url_prefix=WORKSPACE_PAGES)


class PaceChoice(inputs.PageForm):
    """The form on which a user chooses how often notices are mailed."""

    pace = RadioField(Message("E-mail me"), choices=list(Pace), coerce=Pace)


class SenderSettings(inputs.PageForm):
    """The form for the sender name and reply-to address of the organization's mail."""

    name = inputs.line(
        Message("Sender's name"),
        required=False,
        description=Message("Leave it empty to use the organization's."),
    )
    reply_to = inputs.line(Message("Replies go to"), required=False, length=254, render_kw={"type": "email"})


class Rewording(inputs.PageForm):
    """The form for the subject and body of one kind of notice."""

    subject = inputs.line(Message("Subject"), required=False, length=wording.LONGEST["subject"])
    body = TextAreaField(Message("Text"), render_kw={"rows": 5})


@blueprint.app_template_global()
def unread_notices() -> int:
    return posting.unread(access())


@blueprint.app_template_global()
def mark_notices_read(submission_id: uuid.UUID) -> str:
    """Mark the notices about a submission as read when its page is shown. Return nothing to print."""
    posting.mark_read(access(), submission_id)
    return ""


@blueprint.route("/notices", methods=["GET", "POST"])
@requires(ENTER)
def index() -> ResponseReturnValue:
    """List the user's notices and mark them as read, or save their mail preference."""
    form = PaceChoice(pace=posting.pace_of(access().user.id))
    if form.validate_on_submit():
        posting.set_pace(access(), form.pace.data)
        flash(gettext("Saved."))
        return redirect(url_for(".index"))
    page, wordings = posting.page(access(), request.args.get("after")), wording.own()
    notices = [(notice, posting.words(notice, wordings), posting.url(notice)) for notice in page.rows]
    failures = {notice.id: told_failures.in_brief(access(), notice) for notice in page.rows}
    posting.mark_read(access())
    paces = [(pace, *words) for pace, words in posting.PACES.items()]
    return render_template(
        "notices/index.html", page=page, notices=notices, failures=failures, form=form, paces=paces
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
    page = render_template("notices/mail.html", form=form, wording=wording, wordings=wording.own())
    return page, form.status


def _placeholder_list(kind: Kind, tag: str) -> str:
    with language.speaking(tag):
        return ", ".join(f"[{wording.BLANKS[name]}]" for name in wording.USUAL[kind].blanks)


@blueprint.route("/organization/mail/<notice_kind>/<tag>", methods=["GET", "POST"])
@requires(MANAGE_TENANT)
def reword(notice_kind: str, tag: str) -> ResponseReturnValue:
    """Edit or reset the text of one kind of notice in the language `tag`."""
    if notice_kind not in list(Kind) or tag not in language.LANGUAGES:
        raise NotFound
    kind = Kind(notice_kind)
    form = Rewording(**wording.editable(kind, tag, wording.own())._asdict())
    if form.validate_on_submit():
        with form.showing_refusals():
            words = ("", "") if "reset" in request.form else (form.subject.data or "", form.body.data or "")
            wording.reword(kind, tag, *words)
            flash(gettext("Saved."))
            return redirect(request.path)
    blanks = _placeholder_list(kind, tag)
    page = render_template(
        "notices/reword.html", form=form, kind=kind, usual=wording.USUAL[kind], blanks=blanks
    )
    return page, form.status
