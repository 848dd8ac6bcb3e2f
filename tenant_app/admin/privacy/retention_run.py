"""Run one tenant's nightly retention and cleanup in batches, and then mail its admins a summary.

Each form and each cleanup rule gets a `Sweep`. A batch, its counts and the event for the next batch are one
transaction, so a crash loses nothing and repeats nothing.
"""

import uuid
from collections.abc import Iterable, Sequence

import sqlalchemy as sa
from flask_babel import gettext, ngettext

from tenant_app.admin.privacy import retention
from tenant_app.admin.privacy.cleanup import CLEANUP_RULES
from tenant_app.admin.privacy.models import Sweep
from tenant_app.core import language, mail
from tenant_app.core.db.database import db, store
from tenant_app.core.events import Event
from tenant_app.definition.text import pick
from tenant_app.forms.models import Form
from tenant_app.organizations.tenants import admin_mail
from tenant_app.organizations.tenants.models import Workspace
from tenant_app.submissions.erasure import legal_holds

BATCH_DUE = Event("sweep.batch_due")
SWEEPS_FINISHED = Event("sweep.finished")


def begin(form_ids: Iterable[uuid.UUID], chores: Iterable[str] = ()) -> None:
    """Start a sweep for each of these forms and cleanup rules, and resume any that is unfinished."""
    legal_holds.lock_erasures()
    earlier = db.session.scalars(sa.select(Sweep)).all()
    # Report these at once, so that a sweep that keeps failing does not hold up the mail about the others.
    if any(sweep.is_finished for sweep in earlier):
        SWEEPS_FINISHED.emit()
    unfinished = {(sweep.form_id, sweep.chore): sweep for sweep in earlier if not sweep.is_finished}
    wanted = [*((form_id, None) for form_id in form_ids), *((None, name) for name in chores)]
    new = [
        Sweep(form_id=form_id, chore=rule) for form_id, rule in wanted if (form_id, rule) not in unfinished
    ]
    store(*new)
    for sweep in (*unfinished.values(), *new):
        BATCH_DUE.emit(sweep_id=sweep.id)


def run_batch(sweep_id: uuid.UUID) -> None:
    """Run one batch of a sweep and queue the next. When the last sweep finishes, queue the summary."""
    legal_holds.lock_erasures()
    if not (sweep := db.session.get(Sweep, sweep_id)) or sweep.is_finished:
        return
    if sweep.chore:
        cleared = CLEANUP_RULES[sweep.chore].do()
        sweep.deleted, has_more = sweep.deleted + cleared, cleared > 0
    else:
        has_more = retention.process_batch(sweep)
    if has_more:
        BATCH_DUE.emit(sweep_id=sweep.id)
        return
    sweep.is_finished = True
    if not db.session.scalar(sa.select(sa.exists().where(~Sweep.is_finished))):
        SWEEPS_FINISHED.emit()


def mail_report() -> None:
    """Delete the finished sweeps, and mail the admins what they erased, if anything."""
    finished = db.session.scalars(sa.delete(Sweep).where(Sweep.is_finished).returning(Sweep)).all()
    if any(sweep.anonymized or sweep.deleted for sweep in finished):
        admin_mail.mail_admins(
            lambda: admin_mail.MailContent(
                gettext("Last night’s data cleanup"),
                [gettext("This data was permanently erased because its retention period ended.")],
                gettext("Open it"),
                "privacy.index",
                _items(finished),
            )
        )


def _items(sweeps: Sequence[Sweep]) -> list[mail.Item]:
    """Return a line of the mail for each sweep that has something to report, forms first."""
    forms, chores = [], []
    for sweep in sweeps:
        if sweep.chore and sweep.deleted:
            chores.append(
                mail.Item(
                    str(CLEANUP_RULES[sweep.chore].label),
                    ngettext("%(num)d cleared", "%(num)d cleared", sweep.deleted),
                )
            )
        elif not sweep.chore and (counts := _counts(sweep)) and (form := db.session.get(Form, sweep.form_id)):
            place = db.session.get_one(Workspace, form.workspace_id)
            forms.append(mail.Item(f"{pick(form.title, language.preferred())} · {place.name}", counts))
    return sorted(forms) + sorted(chores)


def _counts(sweep: Sweep) -> str:
    phrases = (
        sweep.anonymized and ngettext("%(num)d anonymized", "%(num)d anonymized", sweep.anonymized),
        sweep.deleted and ngettext("%(num)d deleted", "%(num)d deleted", sweep.deleted),
        sweep.held
        and ngettext("%(num)d kept under a legal hold", "%(num)d kept under a legal hold", sweep.held),
    )
    return ", ".join(map(str, filter(None, phrases)))
