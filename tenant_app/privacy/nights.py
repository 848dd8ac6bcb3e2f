"""A night's retention in one tenant: a sweep for each form and each chore, and then one mail.

A batch, its count and the event for the next batch are one transaction. So a crash loses and repeats nothing.
"""

import uuid
from collections.abc import Iterable, Sequence

import sqlalchemy as sa
from flask_babel import gettext, ngettext

from tenant_app.core import language, mail
from tenant_app.core.database import db, store
from tenant_app.core.events import Event
from tenant_app.definition.text import pick
from tenant_app.forms.models import Form
from tenant_app.privacy import retention
from tenant_app.privacy.chores import CHORES
from tenant_app.privacy.models import Sweep
from tenant_app.submissions import holds
from tenant_app.tenants import telling
from tenant_app.tenants.models import Workspace

BATCH_DUE = Event("sweep.batch_due")
FINISHED = Event("sweep.finished")


def begin(form_ids: Iterable[uuid.UUID], chores: Iterable[str] = ()) -> None:
    """One that is unfinished is taken up again, and does not keep the admins from hearing of the others."""
    holds.take_turn()
    earlier = db.session.scalars(sa.select(Sweep)).all()
    if any(one.is_finished for one in earlier):
        FINISHED.emit()
    unfinished = {(one.form_id, one.chore): one for one in earlier if not one.is_finished}
    wanted = [*((form_id, None) for form_id in form_ids), *((None, name) for name in chores)]
    new = [
        Sweep(form_id=form_id, chore=chore) for form_id, chore in wanted if (form_id, chore) not in unfinished
    ]
    store(*new)
    for sweep in (*unfinished.values(), *new):
        BATCH_DUE.emit(sweep_id=sweep.id)


def take_batch(sweep_id: uuid.UUID) -> None:
    holds.take_turn()
    if not (sweep := db.session.get(Sweep, sweep_id)) or sweep.is_finished:
        return
    if sweep.chore:
        cleared = CHORES[sweep.chore].do()
        sweep.deleted, has_more = sweep.deleted + cleared, cleared > 0
    else:
        has_more = retention.take_batch(sweep)
    if has_more:
        BATCH_DUE.emit(sweep_id=sweep.id)
        return
    sweep.is_finished = True
    if not db.session.scalar(sa.select(sa.exists().where(~Sweep.is_finished))):
        FINISHED.emit()


def report() -> None:
    """A night in which nothing was erased sends no mail."""
    finished = db.session.scalars(sa.delete(Sweep).where(Sweep.is_finished).returning(Sweep)).all()
    if any(one.anonymized or one.deleted for one in finished):
        telling.mail_admins(
            lambda: telling.Letter(
                gettext("Last night’s retention"),
                [gettext("This was erased for good, as its period had passed.")],
                gettext("Open it"),
                "privacy.index",
                _items(finished),
            )
        )


def _items(sweeps: Sequence[Sweep]) -> list[mail.Item]:
    forms, chores = [], []
    for one in sweeps:
        if one.chore and one.deleted:
            chores.append(
                mail.Item(
                    str(CHORES[one.chore].label), ngettext("%(num)d cleared", "%(num)d cleared", one.deleted)
                )
            )
        elif not one.chore and (counts := _counts(one)) and (form := db.session.get(Form, one.form_id)):
            place = db.session.get_one(Workspace, form.workspace_id)
            forms.append(mail.Item(f"{pick(form.title, language.wanted())} · {place.name}", counts))
    return sorted(forms) + sorted(chores)


def _counts(sweep: Sweep) -> str:
    said = (
        sweep.anonymized and ngettext("%(num)d anonymized", "%(num)d anonymized", sweep.anonymized),
        sweep.deleted and ngettext("%(num)d deleted", "%(num)d deleted", sweep.deleted),
        sweep.held
        and ngettext("%(num)d kept under a legal hold", "%(num)d kept under a legal hold", sweep.held),
    )
    return ", ".join(map(str, filter(None, said)))
