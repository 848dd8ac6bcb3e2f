"""Declares the personal data in notices, alerts and mail preferences, and how it is erased."""

import sqlalchemy as sa

from tenant_app.core import inventory
from tenant_app.core.database import db
from tenant_app.core.inventory import Holding, Someone, Wipe
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded
from tenant_app.notices.models import Alert, Notice, Preference, Wording

_NOTICES = Message("Notices and queued mail, for 90 days, and the addresses that alerts go to.")


def _delete_notices(wipe: Wipe) -> None:
    """Delete the notices about erased submissions, which also stops any mail that is queued for them.

    The only answer that a notice can hold is a guest's address.
    """
    if wipe.is_whole:
        db.session.execute(sa.delete(Notice).where(Notice.submission_id.in_(wipe.ids)))


def _stop_alerts(someone: Someone) -> None:
    """Remove the person's addresses from every alert."""
    for alert in db.session.scalars(sa.select(Alert)):
        alert.addresses = [address for address in alert.addresses if folded(address) not in someone.known_as]


inventory.free(Wording)
inventory.register(
    Holding(
        Notice,
        _NOTICES,
        whose=lambda someone: (
            someone.is_user(Notice.user_id) | sa.func.lower(Notice.address).in_(someone.known_as)
        ),
        wipe=_delete_notices,
    ),
    Holding(Alert, _NOTICES, erase=_stop_alerts),
    Holding(
        Preference,
        Message("Members’ own saved views and mail settings."),
        whose=lambda someone: someone.is_user(Preference.user_id),
    ),
)
