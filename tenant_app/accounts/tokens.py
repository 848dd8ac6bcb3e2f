"""API tokens. One acts as its user, in every workspace where they are a member."""

import hashlib
import secrets
import uuid
from collections.abc import Sequence

import sqlalchemy as sa

from tenant_app.accounts.models import ApiToken, User, UserStatus
from tenant_app.core import scope
from tenant_app.core.database import PREPARED, db, store
from tenant_app.core.refusals import found


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def issue(user: User, name: str) -> str:
    """Returns the token itself, which cannot be had again."""
    token = f"sw_{secrets.token_urlsafe(32)}"
    with scope.within(actor_id=user.id):
        store(ApiToken(user_id=user.id, name=name, digest=_digest(token)))
    return token


_HOLDER = (
    sa.select(User)
    .join(ApiToken)
    .where(ApiToken.digest == sa.bindparam("digest"), User.status != UserStatus.SUSPENDED)
    .execution_options(**PREPARED)
)


def holder(token: str) -> User | None:
    with scope.across_tenants("a token is read before any tenant is known"):
        return db.session.scalar(_HOLDER, {"digest": _digest(token)})


def held_by(user: User) -> Sequence[ApiToken]:
    query = sa.select(ApiToken).where(ApiToken.user_id == user.id)
    return db.session.scalars(query.order_by(ApiToken.created_at)).all()


def revoke(user: User, token_id: uuid.UUID) -> None:
    query = sa.select(ApiToken).where(ApiToken.id == token_id, ApiToken.user_id == user.id)
    db.session.delete(found(db.session.scalar(query)))
