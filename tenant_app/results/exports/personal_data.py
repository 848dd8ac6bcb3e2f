"""Declares exported files as personal data, so that an erasure deletes any that could hold a copy."""

from tenant_app.core import inventory
from tenant_app.core.database import db
from tenant_app.core.inventory import Holding
from tenant_app.definition.messages import Message
from tenant_app.exports import requesting
from tenant_app.exports.models import Export
from tenant_app.forms.models import Form

inventory.register(
    Holding(
        Export,
        Message("Exported files, for an hour."),
        erase=lambda _: requesting.expire_all(),
        wipe=lambda wipe: requesting.expire_for(db.session.get_one(Form, wipe.form_id)),
        secret=("query",),
        folders=("exports",),
    )
)
