"""Declares the personal data in notices, alerts and mail preferences, and how it is erased."""

import sqlalchemy as sa

from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import AnswerWipe, DataSubject, TableDeclaration
from tenant_app.core.db.database import db
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded
from tenant_app.notifications.notices.models import Alert, Notice, Preference, Wording

_NOTICES = Message("Notices and queued mail, for 90 days, and the addresses that alerts go to.")


def _delete_notices(wipe: AnswerWipe) -> None:
    """Delete the notices about erased submissions, which also stops any mail that is queued for them.

    The only answer that a notice can hold is a guest's address.
    """
    if wipe.is_whole:
        db.session.execute(sa.delete(Notice).where(Notice.submission_id.in_(wipe.ids)))


def _stop_alerts(someone: DataSubject) -> None:
    """Remove the person's addresses from every alert."""
    for alert in db.session.scalars(sa.select(Alert)):
        alert.addresses = [address for address in alert.addresses if folded(address) not in someone.known_as]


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
