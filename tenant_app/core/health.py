"""What a load balancer or an orchestrator asks."""

import redis
import sqlalchemy as sa
from flask import Blueprint

from tenant_app.core import jobs, migrating
from tenant_app.core.access import public
from tenant_app.core.database import db
from tenant_app.core.events import Delivery

blueprint = Blueprint("health", __name__)


@blueprint.get("/healthz")
@public
def alive() -> dict[str, str]:
    return {"status": "ok"}


@blueprint.get("/readyz")
@public
def ready() -> tuple[dict[str, str], int]:
    """Pages work without the queue, whose jobs wait in the outbox. So only the database decides."""
    parts = {"database": "ok", "queue": "ok"}
    try:
        migrating.refuse_newer()
        db.session.execute(sa.select(Delivery.id).limit(0))
    except sa.exc.DBAPIError:
        parts["database"] = "down"
    except migrating.TooNew as refusal:
        parts |= {"database": "newer", "message": str(refusal)}
    try:
        jobs.redis().ping()
    except redis.RedisError:
        parts["queue"] = "down"
    return {"status": parts["database"], **parts}, 200 if parts["database"] == "ok" else 503
