"""What the pages for guests share: the restaurant's name, and the page for a link that does not work."""

from flask import Blueprint, g
from werkzeug.wrappers import Response

from tenant_app.core.refusals import Refusal
from tenant_app.core.web import error_pages


def restaurant_name() -> str:
    """Return the organization's name, with the location's unless that would add nothing."""
    tenant, workspace = g.access.tenant, g.access.workspace
    if workspace.is_head_office:
        return str(tenant.name)
    return str(workspace.name) if tenant.name in workspace.name else f"{tenant.name} · {workspace.name}"


def show_refusals_to_guests(blueprint: Blueprint) -> None:
    """Answer a blueprint's refusals with the restaurant's page. The usual one leads to signing in."""

    @blueprint.errorhandler(Refusal)
    def explain(refusal: Refusal) -> Response:
        known = g.get("access") is not None
        return error_pages.respond(refusal, f"filling/public/{'refusal' if known else 'unknown_link'}.html")
