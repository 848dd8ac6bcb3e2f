"""Request and build ZIP exports of all the data about one person, or of a whole organization."""

import uuid
import zipfile
from pathlib import Path

import sqlalchemy as sa

from tenant_app.core import inventory, language, waiting
from tenant_app.core.database import db
from tenant_app.core.refusals import Forbidden, found
from tenant_app.documents import pictures
from tenant_app.exports import making, requesting
from tenant_app.exports.models import Bundle, Export, Format
from tenant_app.forms import catalog, versions
from tenant_app.forms.models import Form
from tenant_app.inbox.listing import Listing
from tenant_app.inbox.selection import Selection
from tenant_app.privacy import packing, people
from tenant_app.privacy.dossiers import Dossier
from tenant_app.privacy.permissions import CLOSE, OVERSEE
from tenant_app.submissions.models import Attachment, Submission
from tenant_app.tenants import brand, organizations
from tenant_app.tenants.access import Access, held_by
from tenant_app.tenants.models import Membership, Tenant
from tenant_app.tenants.permissions import ENTER

requesting.BUNDLE_NEEDS.update({Bundle.OWN: ENTER, Bundle.PERSON: OVERSEE, Bundle.ORGANIZATION: CLOSE})


def request(access: Access, bundle: Bundle, about_id: uuid.UUID | None = None) -> Export:
    """Queue an export, of the person `about_id` for `Bundle.PERSON`.

    An admin's export runs in the head office, from where every location can be seen.
    """
    require(access, bundle)
    if bundle is not Bundle.OWN:
        access = found(held_by(access.user.id, organizations.head_office().id))
    return requesting.begin(
        access,
        format=Format.ZIP,
        bundle=bundle,
        query=str(about_id or ""),
        only_finished=False,
        personal=True,
    )


def require(access: Access, bundle: Bundle) -> None:
    """Raise unless the user may have this kind of export. A PIN on a shared tablet is never enough."""
    access.require(requesting.BUNDLE_NEEDS[bundle])
    if access.identified_by == "pin":
        raise Forbidden


def make(access: Access, export: Export, path: Path) -> requesting.Made:
    """Write the export's ZIP file to `path`. This runs in a job, so it checks the user's rights again."""
    require(access, found(export.bundle))
    waiting.report(export.id, 0, 0)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        pack = packing.Pack(archive)
        if export.bundle is Bundle.ORGANIZATION:
            return requesting.Made(_write_organization(access, pack, export, path.with_name("sheet")), {})
        about_id = access.user.id if export.bundle is Bundle.OWN else uuid.UUID(export.query)
        dossier = Dossier(access, people.by_id(about_id))
        dossier.write(pack)
        return requesting.Made(dossier.count, {})


def _write_organization(access: Access, pack: packing.Pack, export: Export, scratch: Path) -> int:
    """Write each table as JSON, each form as a definition and a CSV file, and every stored file.

    Return the number of submissions.
    """
    for holding in inventory.holdings():
        owner = holding.table.c.id if holding.model is Tenant else holding.table.c.get("tenant_id")
        # Filter by tenant, since the global library's rows can be read too and are not the organization's.
        if owner is not None and not holding.is_derived:
            pack.listing(
                f"tables/{holding.table.name}.json", packing.rows(holding, owner == access.tenant.id)
            )
    members = db.session.scalars(sa.select(Membership).order_by(Membership.invited_until.is_(None)))
    users = {
        member.user_id: {"id": member.user_id, "name": member.name, "email": member.user.email}
        for member in members
    }
    pack.listing("tables/users.json", users.values())
    workspace_slugs = {workspace.id: workspace.slug for workspace in organizations.workspaces()}
    forms = db.session.scalars(sa.select(Form).order_by(Form.slug)).all()
    for done, form in enumerate(forms):
        waiting.report(export.id, done, len(forms))
        folder = f"forms/{workspace_slugs[form.workspace_id]}/{form.slug}"
        pack.json(f"{folder}/definition.json", (form.published or versions.newest(form)).definition)
        if form.first_submitted_at and not form.deleted_at and catalog.may_read(access, form):
            listing = Listing(access, form, Selection().but(shelf="all"), language.wanted())
            making.write_csv(making.Source(listing, personal=True, report=lambda *_: None), scratch)
            pack.archive.write(scratch, f"{folder}/submissions.csv")
    for file_id, name in db.session.execute(
        sa.select(Attachment.id, Attachment.name).execution_options(yield_per=500)
    ):
        pack.attachment(file_id, name)
    for key in (brand.LOGO_KEY, *sorted(pictures.in_use())):
        pack.stored_file(f"images/{key}", key)
    return db.session.scalars(sa.select(sa.func.count(Submission.id))).one()
