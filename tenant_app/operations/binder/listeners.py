"""Registers the inspector's binder as the writer of PDF exports."""

from tenant_app.operations.binder import binder_pdf
from tenant_app.results.exports import export_jobs
from tenant_app.results.exports.models import Format

export_jobs.FILE_WRITERS[Format.PDF] = binder_pdf.write
