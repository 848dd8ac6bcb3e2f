"""Declares exported files as personal data, so that an erasure deletes any that could hold a copy."""

from tenant_app.core.data_inventory import TableDeclaration
from tenant_app.core.db.database import db
from tenant_app.definition.messages import Message
from tenant_app.forms.models import Form
from tenant_app.results.exports import export_jobs
from tenant_app.results.exports.models import Export

DECLARATIONS = (
    TableDeclaration(
        Export,
        Message("Exported files, for an hour."),
        erase=lambda _: export_jobs.expire_all(),
        wipe=lambda wipe: export_jobs.expire_for(db.session.get_one(Form, wipe.form_id)),
        secret=("query",),
        folders=("exports",),
    ),
)
