"""Declares the personal data in saved views: a member's own, and those that search for a person."""

from urllib.parse import parse_qsl

import sqlalchemy as sa

from tenant_app.core.data_inventory import DataSubject, TableDeclaration
from tenant_app.core.db.database import db
from tenant_app.definition.messages import Message
from tenant_app.recordkeeping.audit import log_erasure
from tenant_app.results.inbox.models import SavedView


def views_looking_for(someone: DataSubject) -> list[SavedView]:
    """Return other people's views that search or filter for the person, those in the trash too."""
    query = sa.select(SavedView).where(someone.is_user(SavedView.owner_id).is_not(True))
    return [
        view
        for view in db.session.scalars(query.order_by(SavedView.name))
        # The other parameters hold only our own words, which may happen to be someone's name.
        if any(
            someone.is_named_in(value)
            for name, value in parse_qsl(view.query)
            if name in ("q", "by", "filter") or ":" in name
        )
    ]


def _erase_views(someone: DataSubject) -> None:
    """Delete the person's own views and those that look for them, and take their name off the rest.

    A view that only lost its filter would show more than its name promises.
    """
    for view in views_looking_for(someone):
        db.session.delete(view)
    db.session.execute(sa.delete(SavedView).where(someone.is_user(SavedView.owner_id)))
    for view in db.session.scalars(sa.select(SavedView)).all():
        view.name = someone.without_name(view.name)
    log_erasure.forget_texts("saved_views", someone.is_named_in)


DECLARATIONS = (
    TableDeclaration(
        SavedView,
        Message("Members’ own saved views and mail settings."),
        whose=lambda someone: someone.is_user(SavedView.owner_id),
        erase=_erase_views,
    ),
)
