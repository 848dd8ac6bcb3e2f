"""Serves `/healthz` and `/readyz`, which a load balancer or an orchestrator polls."""

import redis
import sqlalchemy as sa
from flask import Blueprint

from tenant_app.core import jobs
from tenant_app.core.authorization import public
from tenant_app.core.db import migrator
from tenant_app.core.db.database import db
from tenant_app.core.events import Delivery

blueprint = Blueprint("health", __name__)


@blueprint.get("/healthz")
@public
def alive() -> dict[str, str]:
    """Answer as long as the process lives."""
    return {"status": "ok"}


@blueprint.get("/readyz")
@public
def ready() -> tuple[dict[str, str], int]:
    """Report on the database and the queue, and answer 503 if the database is down or too new.

    Pages work without the queue, whose jobs wait in the outbox. So only the database decides the status.
    """
    parts = {"database": "ok", "queue": "ok"}
    try:
        migrator.refuse_newer()
        db.session.execute(sa.select(Delivery.id).limit(0))
    except sa.exc.DBAPIError:
        parts["database"] = "down"
    except migrator.SchemaTooNew as refusal:
        parts |= {"database": "newer", "message": str(refusal)}
    try:
        jobs.redis().ping()
    except redis.RedisError:
        parts["queue"] = "down"
    return {"status": parts["database"], **parts}, 200 if parts["database"] == "ok" else 503
