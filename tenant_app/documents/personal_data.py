"""Declare the personal data in the tables of documents, and how it is erased."""

import sqlalchemy as sa

from tenant_app.core import inventory
from tenant_app.core.database import db
from tenant_app.core.inventory import Holding, Someone
from tenant_app.core.prints import RenderStatus
from tenant_app.definition.messages import Message
from tenant_app.documents import printing
from tenant_app.documents.models import Document, DocumentVersion, Layout, Print, Switch, Variable


def _delete_prints(someone: Someone) -> None:
    """Delete the PDFs that the person asked for, and all finished ones, since any may be made out to them."""
    may_name_them = sa.or_(Print.status != RenderStatus.WAITING, someone.is_user(Print.requested_by_id))
    for job in db.session.scalars(sa.select(Print).where(may_name_them).with_for_update()):
        printing.delete(job)


inventory.free(Layout, Switch, Variable)
inventory.only_credits(Document, DocumentVersion)
inventory.register(
    Holding(
        Print, Message("PDFs, for ten minutes."), erase=_delete_prints, is_derived=True, folders=("renders",)
    )
)
