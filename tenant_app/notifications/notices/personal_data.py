"""Declares the personal data in notices, alerts and mail preferences, and how it is erased."""

from typing import Any

import sqlalchemy as sa

from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import ERASED_NAME, AnswerWipe, DataSubject, TableDeclaration
from tenant_app.core.db.database import db
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded
from tenant_app.notifications.notices.models import Alert, Notice, Preference, Wording
from tenant_app.recordkeeping.audit import log_erasure

_NOTICES = Message("Notices and queued mail, for 90 days, and the addresses that alerts go to.")


def _delete_notices(wipe: AnswerWipe) -> None:
    """Delete the notices about erased submissions, which also stops any mail that is queued for them.

    The only answer that a notice can hold is a guest's address.
    """
    if wipe.is_whole:
        db.session.execute(sa.delete(Notice).where(Notice.submission_id.in_(wipe.ids)))


def _stop_alerts(someone: DataSubject) -> None:
    """Remove the person's addresses from every alert, and their name from its name and its condition."""
    for alert in db.session.scalars(sa.select(Alert)):
        alert.addresses = [address for address in alert.addresses if folded(address) not in someone.known_as]
        alert.name = someone.without_name(alert.name)
        alert.condition = _without_person(alert.condition, someone)
    log_erasure.forget_texts("alerts", someone.is_named_in)
    for name in db.session.scalars(sa.select(Notice.alert_name).distinct()).all():
        if someone.is_named_in(name):
            notices = sa.update(Notice).filter_by(alert_name=name)
            db.session.execute(notices.values(alert_name=someone.without_name(name)))


def _without_person(part: Any, someone: DataSubject, *, is_value: bool = False) -> Any:
    """Return a part of a condition without the values that are just the person's name, address or number."""
    if isinstance(part, dict):
        return {
            name: _without_person(inner, someone, is_value=name == "value") for name, inner in part.items()
        }
    if isinstance(part, list):
        return [_without_person(inner, someone, is_value=is_value) for inner in part]
    return ERASED_NAME if is_value and isinstance(part, str) and folded(part) in someone.known_as else part


DECLARATIONS = (
    *data_inventory.without_personal_data(Wording),
    TableDeclaration(
        Notice,
        _NOTICES,
        whose=lambda someone: (
            someone.is_user(Notice.user_id) | sa.func.lower(Notice.address).in_(someone.known_as)
        ),
        wipe=_delete_notices,
    ),
    TableDeclaration(Alert, _NOTICES, erase=_stop_alerts),
    TableDeclaration(
        Preference,
        Message("Members’ own saved views and mail settings."),
        whose=lambda someone: someone.is_user(Preference.user_id),
    ),
)
