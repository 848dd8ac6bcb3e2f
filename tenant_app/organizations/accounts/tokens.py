"""Issue, look up and revoke API tokens. A token acts as its user in all of their workspaces."""

import hashlib
import secrets
import uuid
from collections.abc import Sequence

import sqlalchemy as sa

from tenant_app.core.db import scope
from tenant_app.core.db.database import db, prepared, store
from tenant_app.core.refusals import found
from tenant_app.organizations.accounts.models import ApiToken, User, UserStatus


def digest_of(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def issue(user: User, name: str) -> str:
    """Create a token and return it. Only its digest is stored, so it cannot be shown again."""
    token = f"sw_{secrets.token_urlsafe(32)}"
    with scope.within(actor_id=user.id):
        store(ApiToken(user_id=user.id, name=name, digest=digest_of(token)))
    return token


MATCHES_TOKEN = sa.and_(
    ApiToken.user_id == User.id,
    ApiToken.digest == sa.bindparam("digest"),
    User.status != UserStatus.SUSPENDED,
)
"""Joins a user who is not suspended to their token, whose digest is bound as `digest`."""
_HOLDER = prepared(sa.select(User).join(ApiToken, MATCHES_TOKEN))


def user_for_token(token: str) -> User | None:
    """Return the token's user, or None if the token is unknown or the user is suspended."""
    with scope.across_tenants("a token is read before any tenant is known"):
        return db.session.scalar(_HOLDER, {"digest": digest_of(token)})


def of_user(user: User) -> Sequence[ApiToken]:
    """Return the user's tokens, the oldest first."""
    query = sa.select(ApiToken).where(ApiToken.user_id == user.id)
    return db.session.scalars(query.order_by(ApiToken.created_at)).all()


def revoke(user: User, token_id: uuid.UUID) -> None:
    query = sa.select(ApiToken).where(ApiToken.id == token_id, ApiToken.user_id == user.id)
    db.session.delete(found(db.session.scalar(query)))
