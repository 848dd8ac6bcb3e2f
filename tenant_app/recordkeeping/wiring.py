"""Adds the subpackages of `recordkeeping` to the application."""

from flask import Flask

from tenant_app.recordkeeping.audit import wiring as audit_wiring
from tenant_app.recordkeeping.folders import wiring as folders_wiring
from tenant_app.recordkeeping.imports import wiring as imports_wiring
from tenant_app.recordkeeping.trash import wiring as trash_wiring


def register(app: Flask) -> None:
    audit_wiring.register(app)
    folders_wiring.register(app)
    trash_wiring.register(app)
    imports_wiring.register(app)
