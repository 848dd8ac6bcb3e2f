import dataclasses
import datetime as dt
import functools
import uuid

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.actions import finding as action_finding
from tenant_app.core import language
from tenant_app.core.access import requires
from tenant_app.core.database import now
from tenant_app.core.refusals import Forbidden
from tenant_app.filling import checklists, prefilling, sending
from tenant_app.filling.sheet import Sheet
from tenant_app.forms import catalog
from tenant_app.forms.models import Form, FormVersion
from tenant_app.forms.permissions import FILL
from tenant_app.routines import doing, planning
from tenant_app.routines.models import Task
from tenant_app.submissions import (
    anonymous,
    carrying_over,
    finding,
    profiles,
    sharing,
    subjects,
    turns,
    writing,
)
from tenant_app.submissions.models import Submission
from tenant_app.summary import openings
from tenant_app.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("filling", __name__, url_prefix=f"{WORKSPACE_PAGES}/fill")


@blueprint.get("")
@requires(FILL)
def index() -> ResponseReturnValue:
    """Today. With `copy` it is for keeping on the device, and leaves out what needs the network."""
    is_copy = "copy" in request.args
    return render_template(
        "filling/index.html",
        **_tasks(),
        actions=() if is_copy else action_finding.to_do(access()),
        forms=catalog.fillable(access(), language.wanted()),
        drafts={} if is_copy else finding.own_drafts(access()),
    )


@blueprint.get("/_tasks")
@requires(FILL)
def tasks() -> ResponseReturnValue:
    """The list alone, for a page that stays open. No form's slug has an underscore."""
    return render_template("filling/_tasks.html", **_tasks())


def _tasks() -> dict[str, object]:
    own = doing.of_today(access())
    return {"tasks": own, "begun": doing.begun(own), "at": now(), "day": dt.timedelta(days=1)}


@blueprint.get("/<slug>")
@requires(FILL)
def fill(slug: str) -> ResponseReturnValue:
    """Carries on with the draft that the address names, else with the user's latest, else starts afresh.

    A browser that holds unsent answers asks by their `key` and `version`, and so learns what became of them.
    With `copy` and a version's number, the page is blank: for keeping on the device, or to start afresh.
    """
    form = catalog.by_slug(access(), slug)
    turns.require_audience(access(), form)
    if "copy" in request.args:
        sheet = _blank(form, catalog.to_fill(access(), form, request.args.get("copy", type=int)))
        return _page(form, sheet.with_defaults(access(), language.wanted()))
    if (task := checklists.task_named(form)) and (page := _for_task(form, task)):
        return page
    named, key = request.args.get("draft", type=uuid.UUID), request.args.get("key")
    if key:
        known = writing.known(access(), form, key)
    else:
        known = finding.by_id(access(), named) if named else finding.own_drafts(access()).get(form.id)
        known = None if "about" in request.args else known
    if known and not known.submitted_at and known.form_id == form.id:
        if known.delegate_id:
            return redirect(url_for("submissions.show", submission_id=known.id))
        return _page(form, _blank(form, known.version).resuming(known, language.wanted()))
    version = catalog.to_fill(
        access(), form, request.args.get("version", type=int) if key and not known else None
    )
    sheet = _blank(form, version).with_defaults(access(), language.wanted())
    if sheet.questionnaire.definition.anonymous and anonymous.has_answered(access(), form):
        return render_template("filling/answered.html", form=form)
    openings.note(access(), form)
    if key and not known:
        return _page(form, dataclasses.replace(sheet, key=key))
    return _page(
        form, prefilling.started(access(), form, version, sheet), already_sent=known if key else None
    )


@blueprint.get("/<slug>/known")
@requires(FILL)
def known(slug: str) -> ResponseReturnValue:
    """What the tied questions start with, once the page has been told whom it is `about`."""
    form = catalog.by_slug(access(), slug)
    turns.require_audience(access(), form)
    sheet = _blank(form, catalog.to_fill(access(), form, request.args.get("version", type=int)))
    definition = sheet.questionnaire.definition
    record = subjects.meant(access(), definition, {definition.subject_key or "": request.args.get("about")})
    sheet = sheet.with_records(access(), record)
    return {"values": sheet.typed, "prefilled": sheet.fingerprints}


def _for_task(form: Form, task: Task) -> ResponseReturnValue | None:
    """A shared checklist opens blank, as its copy on the device does. The page's script fills it in."""
    if task.done_at and "key" not in request.args:
        flash(gettext("That task has been done."))
        return redirect(url_for(".index"))
    begun, number = planning.shared_for(task), request.args.get("version", type=int)
    sheet = _blank(form, begun.version if begun and not number else catalog.to_fill(access(), form, number))
    if not sharing.is_possible(form, sheet.questionnaire.definition):
        return None
    openings.note(access(), form)
    return _page(form, sheet.with_defaults(access(), language.wanted()))


@blueprint.post("/<slug>/draft")
@requires(FILL)
def autosave(slug: str) -> ResponseReturnValue:
    """Takes only the fields named as `changed`, so that an old tab cannot undo work done elsewhere."""
    form = catalog.by_slug(access(), slug)
    version, sheet = _posted(form)
    if shared := checklists.shared(form, version, begin="changed" in request.form):
        return checklists.exchange(shared, sheet)
    if "task" in request.form and "changed" not in request.form:
        return "", 204
    submission = _start(form, version, sheet)
    if submission.submitted_at:
        raise turns.AlreadySubmitted
    changed = request.form.getlist("changed") if submission.answers or submission.unread else None
    values = {
        key: one for key, one in sending.values_of(sheet, submission).items() if not changed or key in changed
    }
    writing.save(access(), submission, values, language.wanted())
    return {} if "task" in request.form else ("", 204)


@blueprint.post("/<slug>")
@requires(FILL)
def submit(slug: str) -> ResponseReturnValue:
    form = catalog.by_slug(access(), slug)
    version, sheet = _posted(form)
    again = functools.partial(_page, form)

    def receipt(submission: Submission) -> str:
        openings.finish(access(), submission)
        if submission.anonymous:
            return url_for(".fill", slug=slug)
        endpoint = sending.RECEIPTS.get(sheet.questionnaire.definition.purpose, "submissions.show")
        return url_for(endpoint, submission_id=submission.id, sent=1)

    def unnamed() -> str:
        writing.check_key(sheet.key)
        return receipt(
            anonymous.submit(access(), form, version, sheet.key, sheet.typed, language.wanted())[0]
        )

    def as_draft() -> str:
        draft = _start(form, version, sheet)
        writing.save(access(), draft, sending.values_of(sheet, draft), language.wanted())
        return url_for(".index")

    if sheet.questionnaire.definition.anonymous:
        return sending.attempt(sheet, unnamed, again)
    if shared := checklists.shared(form, version, begin=True):
        return sending.attempt(sheet, functools.partial(checklists.send, shared, sheet), again)
    if profile := profiles.existing(access(), form, version, sheet.typed):

        def updated() -> str:
            prefilling.update(access(), profile, version, sheet)
            return receipt(profile)

        return sending.attempt(sheet, updated, again)
    if "part" in request.form:
        return sending.attempt(sheet, as_draft, again)
    return sending.submit(
        access(), sheet, start=lambda: _start(form, version, sheet), receipt=receipt, again=again
    )


@blueprint.post("/drafts/<uuid:submission_id>/discard")
@requires(FILL)
def discard(submission_id: uuid.UUID) -> ResponseReturnValue:
    draft = _own_draft(submission_id)
    after = url_for(".fill", slug=draft.form.slug) if draft.form.published else url_for(".index")
    writing.discard(draft)
    flash(gettext("The draft was discarded."))
    return redirect(after)


@blueprint.route("/drafts/<uuid:submission_id>/move", methods=["GET", "POST"])
@requires(FILL)
def move(submission_id: uuid.UUID) -> ResponseReturnValue:
    """Shows what moving a draft to the live version would keep and lose, then does it."""
    draft = _own_draft(submission_id)
    plan = carrying_over.plan(draft, language.wanted())
    if request.method == "GET" or request.form.get("version", type=int) != plan.version.number:
        return render_template("filling/move.html", draft=draft, plan=plan)
    carrying_over.carry_out(draft, plan)
    return redirect(url_for(".fill", slug=draft.form.slug, draft=draft.id))


def _own_draft(submission_id: uuid.UUID) -> Submission:
    draft = finding.for_writing(access(), submission_id)
    if draft.author_id != access().user.id:
        raise Forbidden
    return draft


def _blank(form: Form, version: FormVersion) -> Sheet:
    sheet = Sheet.of(access(), form, version)
    language.fall_back_to(sheet.questionnaire.definition.language)
    return sheet


def _posted(form: Form) -> tuple[FormVersion, Sheet]:
    sending.refuse_strangers(access())
    version = catalog.to_fill(access(), form, request.form.get("version", type=int))
    return version, _blank(form, version).as_posted(request.form)


def _start(form: Form, version: FormVersion, sheet: Sheet) -> Submission:
    task = checklists.task_named(form)
    submission, _ = writing.start(access(), form, sheet.key, version)
    if submission.version_id != version.id:
        raise turns.AlreadySubmitted  # Or moved to another version: these answers need a new key.
    if not submission.submitted_at:
        submission.task_id = task.id if task and not task.done_at else None
    return submission


def _page(form: Form, sheet: Sheet, **notices: object) -> str:
    live = form.published
    may_move = (
        sheet.draft
        and live
        and live is not sheet.draft.version
        and carrying_over.is_possible(sheet.draft, live)
    )
    can_be_shared = sharing.is_possible(form, sheet.questionnaire.definition) and not sheet.draft
    return render_template(
        "filling/fill.html", form=form, sheet=sheet, may_move=may_move, can_be_shared=can_be_shared, **notices
    )
