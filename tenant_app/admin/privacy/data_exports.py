"""Request and build ZIP exports of all the data about one person, or of a whole organization."""

import uuid
import zipfile
from pathlib import Path

import sqlalchemy as sa

from tenant_app.admin.privacy import person_lookup, zip_writer
from tenant_app.admin.privacy.permissions import DELETE_ORGANIZATION, MANAGE_PERSON_PRIVACY
from tenant_app.admin.privacy.person_export import PersonExport
from tenant_app.core import data_inventory, job_progress, language
from tenant_app.core.db.database import db
from tenant_app.core.refusals import Forbidden, found
from tenant_app.documents import document_images
from tenant_app.forms import catalog, versions
from tenant_app.forms.models import Form
from tenant_app.organizations.tenants import brand, tenancy
from tenant_app.organizations.tenants.access import Access, access_of
from tenant_app.organizations.tenants.models import Membership, Tenant
from tenant_app.organizations.tenants.permissions import ENTER
from tenant_app.results.exports import export_jobs, spreadsheet_export
from tenant_app.results.exports.models import Bundle, Export, Format
from tenant_app.results.inbox.selection import Selection
from tenant_app.results.inbox.submission_list import SubmissionList
from tenant_app.submissions.models import Attachment, Submission
from tenant_app.testimonials import testimonial_photos
from tenant_app.testimonials.models import Testimonial

BUNDLE_PERMISSIONS = {
    Bundle.OWN: ENTER,
    Bundle.PERSON: MANAGE_PERSON_PRIVACY,
    Bundle.ORGANIZATION: DELETE_ORGANIZATION,
}
"""What someone must be allowed, to download each kind of data export."""


def request(access: Access, bundle: Bundle, about_id: uuid.UUID | None = None) -> Export:
    """Queue an export, of the person `about_id` for `Bundle.PERSON`.

    An admin's export runs in the head office, from where every location can be seen.
    """
    require(access, bundle)
    if bundle is not Bundle.OWN:
        access = found(access_of(access.user.id, tenancy.head_office().id))
    return export_jobs.enqueue(
        access,
        format=Format.ZIP,
        bundle=bundle,
        query=str(about_id or ""),
        only_finished=False,
        personal=True,
    )


def require(access: Access, bundle: Bundle) -> None:
    """Raise unless the user may have this kind of export. A PIN on a shared tablet is never enough."""
    access.require(export_jobs.BUNDLE_PERMISSIONS[bundle])
    if access.identified_by == "pin":
        raise Forbidden


def write_zip(access: Access, export: Export, path: Path) -> export_jobs.ExportContents:
    """Write the export's ZIP file to `path`. This runs in a job, so it checks the user's rights again."""
    require(access, found(export.bundle))
    job_progress.report(export.id, 0, 0)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        pack = zip_writer.ZipWriter(archive)
        if export.bundle is Bundle.ORGANIZATION:
            return export_jobs.ExportContents(
                _write_organization(access, pack, export, path.with_name("sheet")), {}
            )
        about_id = access.user.id if export.bundle is Bundle.OWN else uuid.UUID(export.query)
        dossier = PersonExport(access, person_lookup.by_id(about_id))
        dossier.write(pack)
        return export_jobs.ExportContents(dossier.count, {})


def _write_organization(access: Access, pack: zip_writer.ZipWriter, export: Export, scratch: Path) -> int:
    """Write each table as JSON, each form as a definition and a CSV file, and every stored file.

    Return the number of submissions.
    """
    for holding in data_inventory.declarations():
        owner = holding.table.c.id if holding.model is Tenant else holding.table.c.get("tenant_id")
        # Filter by tenant, since the global library's rows can be read too and are not the organization's.
        if owner is not None and not holding.is_derived:
            pack.listing(
                f"tables/{holding.table.name}.json",
                zip_writer.exportable_rows(holding, owner == access.tenant.id),
            )
    members = db.session.scalars(sa.select(Membership).order_by(Membership.invited_until.is_(None)))
    users = {
        member.user_id: {"id": member.user_id, "name": member.name, "email": member.user.email}
        for member in members
    }
    pack.listing("tables/users.json", users.values())
    workspace_slugs = {workspace.id: workspace.slug for workspace in tenancy.workspaces()}
    forms = db.session.scalars(sa.select(Form).order_by(Form.slug)).all()
    for done, form in enumerate(forms):
        job_progress.report(export.id, done, len(forms))
        folder = f"forms/{workspace_slugs[form.workspace_id]}/{form.slug}"
        pack.json(f"{folder}/definition.json", (form.published or versions.newest(form)).definition)
        if form.first_submitted_at and not form.deleted_at and catalog.may_read(access, form):
            listing = SubmissionList(access, form, Selection().but(shelf="all"), language.preferred())
            spreadsheet_export.write_csv(
                spreadsheet_export.ExportRows(listing, personal=True, report=lambda *_: None), scratch
            )
            pack.archive.write(scratch, f"{folder}/submissions.csv")
    for file_id, name in db.session.execute(
        sa.select(Attachment.id, Attachment.name).execution_options(yield_per=500)
    ):
        pack.attachment(file_id, name)
    with_own_photo = (
        sa.select(Testimonial.id).filter_by(submission_id=None).where(Testimonial.photo_id.is_not(None))
    )
    photos = map(testimonial_photos.file_key, db.session.scalars(with_own_photo).all())
    for key in (brand.LOGO_KEY, *sorted(document_images.file_keys_in_use()), *photos):
        pack.stored_file(f"images/{key}", key)
    return db.session.scalars(sa.select(sa.func.count(Submission.id))).one()
