"""Declare uploaded spreadsheets as personal data, and delete them when a person is erased."""

import sqlalchemy as sa

from tenant_app.core.data_inventory import DataSubject, TableDeclaration
from tenant_app.core.db.database import db
from tenant_app.definition.messages import Message
from tenant_app.recordkeeping.imports import uploads
from tenant_app.recordkeeping.imports.models import Upload


def _delete_uploads(someone: DataSubject) -> None:
    """Delete the person's own uploads, and every list of people or letters, since any may name them."""
    mentions = sa.or_(
        someone.is_user(Upload.by_id),
        Upload.target == "directory/people",
        Upload.target.startswith("documents/"),
    )
    for upload in db.session.scalars(sa.select(Upload).where(mentions).with_for_update()):
        uploads.delete(upload)


DECLARATIONS = (
    TableDeclaration(
        Upload,
        Message("Spreadsheets that are being imported, for three hours."),
        erase=_delete_uploads,
        is_derived=True,
        folders=("uploads",),
    ),
)
