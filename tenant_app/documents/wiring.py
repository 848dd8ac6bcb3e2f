"""Adds the routes, listeners, hooks and declarations of `documents` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.documents import (
    api,
    catalog,
    editor_views,
    listeners,
    permissions,
    personal_data,
    system,
    variable_views,
    variables,
    version_views,
    views,
)
from tenant_app.documents.pdfs import batch_pdfs, layout_views, print_layouts
from tenant_app.notifications.notices import notice_mail
from tenant_app.organizations.tenants import capabilities
from tenant_app.recordkeeping.folders import organize
from tenant_app.recordkeeping.imports import import_targets
from tenant_app.recordkeeping.trash import trash
from tenant_app.submissions.reading import pdf_pages


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(editor_views.blueprint)
    app.register_blueprint(layout_views.blueprint)
    app.register_blueprint(variable_views.blueprint)
    app.register_blueprint(version_views.blueprint)
    app.register_blueprint(views.blueprint)
    listeners.subscriptions.register()

    system.load_plugins()
    pdf_pages.LAYOUTS.add(print_layouts.render_submission)
    import_targets.TARGET_FACTORIES.add("documents", batch_pdfs.DocumentBatch)
    notice_mail.PDF_ATTACHERS.add(print_layouts.mail_attachment)

    data_inventory.register(*personal_data.DECLARATIONS)
    trash.register(catalog.TRASH_KIND)
    organize.register(catalog.FILEABLE_KIND)
    capabilities.register("documents", permissions.DOCUMENTS_RECORD_KIND, permissions.VARIABLES_RECORD_KIND)
    trash.register(variables.TRASH_KIND)
