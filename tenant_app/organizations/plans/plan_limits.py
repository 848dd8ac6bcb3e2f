"""Register what plans can limit, and turn the database's over-limit error into a readable refusal."""

import json
from dataclasses import dataclass

import psycopg
import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.core.refusals import LimitReached
from tenant_app.definition.messages import Message
from tenant_app.definition.registry import Registry
from tenant_app.organizations.plans.models import Usage

# The SQLSTATE that the counting triggers raise when a tenant would go over its limit.
_OVER_LIMIT = "SW001"


@dataclass(frozen=True)
class LimitedResource:
    """Describes something that a plan can limit. A migration counts it by name, with `CALL meter(...)`."""

    name: str
    label: Message
    remedy: Message
    """Tells a user who has reached the limit what counts toward it."""
    least: int = 0
    """The lowest limit with which an organization can be set up."""


RESOURCES: Registry[str, LimitedResource] = Registry("limited resources")


def register(resource: LimitedResource) -> None:
    RESOURCES.add(resource.name, resource)


BASIC_RESOURCES = (
    LimitedResource("locations", Message("Locations"), Message("Archived locations do not count.")),
    LimitedResource("forms", Message("Forms"), Message("Forms in the trash do not count."), least=1),
    LimitedResource(
        "editors",
        Message("Editing members"),
        Message(
            "Owners, admins and managers count as soon as they are invited. Crew and viewers do not count."
        ),
        least=1,
    ),
)
"""Every plan can limit these. Higher packages add resources of their own."""


def used() -> dict[str, int]:
    """Return how much of each resource the current tenant has."""
    return dict.fromkeys(RESOURCES, 0) | dict(db.session.execute(sa.select(Usage.resource, Usage.used)).all())


def raise_limit_reached(context: sa.engine.ExceptionContext) -> None:
    """Raise `LimitReached` for any statement that runs into a limit, so that an operation need only flush."""
    error = context.original_exception
    if isinstance(error, psycopg.Error) and error.sqlstate == _OVER_LIMIT:
        facts = json.loads(error.diag.message_detail or "")
        resource = RESOURCES[facts.pop("resource")]
        raise LimitReached(
            Message(
                "%(what)s: your plan, %(plan)s, allows %(limit)s. %(remedy)s "
                "An owner can compare plans under Settings.",
                what=resource.label,
                remedy=resource.remedy,
                **facts,
            )
        )
