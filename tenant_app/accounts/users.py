"""Finding, inviting and admitting users."""

from collections.abc import Sequence

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from tenant_app.accounts.models import DELETED_USER, BrowserSession, Identity, User, UserStatus
from tenant_app.core.database import db
from tenant_app.core.refusals import Conflict, Forbidden, Invalid
from tenant_app.core.scope import across_tenants
from tenant_app.core.settings import settings
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.words import email_address
from tenant_app.definition.messages import Message


def normal_email(typed: str) -> str:
    try:
        return email_address(typed)
    except Unreadable as why:
        raise Invalid.at("email", why.message) from None


def by_email(email: str) -> User | None:
    with across_tenants("a user is found by address before any tenant is known"):
        return db.session.scalar(sa.select(User).where(User.email == normal_email(email)))


def find_or_invite(email: str, name: str = "") -> User:
    """An existing user keeps their own name."""
    email = normal_email(email)
    with across_tenants("the address may belong to a member of another tenant"):
        db.session.execute(insert(User).values(email=email, name=name).on_conflict_do_nothing())
        return db.session.scalars(sa.select(User).where(User.email == email)).one()


def without_email(name: str) -> User:
    with across_tenants("users belong to no tenant"):
        db.session.add(user := User(name=name, status=UserStatus.ACTIVE))
    return user


def by_identity(issuer: str, subject: str, verified_email: str | None) -> User:
    """The identity's user. A new identity attaches only by an address that its provider has verified."""
    known = sa.select(User).join(Identity).where(Identity.issuer == issuer, Identity.subject == subject)
    with across_tenants("sign-in comes before any tenant is known"):
        if user := db.session.scalar(known):
            return user
        if not verified_email:
            raise Forbidden(
                Message("Your provider has not verified your e-mail address. Use an e-mail link.")
            )
        is_open = settings().sign_up_is_open
        if not (user := find_or_invite(verified_email) if is_open else by_email(verified_email)):
            raise Forbidden(
                Message("Nobody has invited %(email)s yet. Ask your manager.", email=verified_email)
            )
        attach = insert(Identity).values(user_id=user.id, issuer=issuer, subject=subject)
        db.session.execute(attach.on_conflict_do_nothing())
        return user


def identities_of(user: User) -> Sequence[Identity]:
    return db.session.scalars(
        sa.select(Identity).filter_by(user_id=user.id).order_by(Identity.created_at)
    ).all()


def link_identity(user: User, issuer: str, subject: str) -> None:
    """For a user who is signed in, whatever address the provider knows them by."""
    identity = {"issuer": issuer, "subject": subject}
    with across_tenants("the identity may be another user's"):
        db.session.execute(insert(Identity).values(user_id=user.id, **identity).on_conflict_do_nothing())
        if db.session.scalar(sa.select(Identity.user_id).filter_by(**identity)) != user.id:
            raise Conflict(Message("That account is linked to someone else."))


def refuse_suspended(user: User) -> None:
    if user.status is UserStatus.SUSPENDED:
        raise Forbidden(Message("This account is suspended."))


def set_suspended(user: User, suspended: bool) -> None:
    """In every tenant at once. Browsers stay signed out when the suspension is lifted."""
    with across_tenants("the operator acts on a user whatever their tenants"):
        if suspended:
            user.status = UserStatus.SUSPENDED
            db.session.execute(sa.delete(BrowserSession).where(BrowserSession.user_id == user.id))
        elif user.status is UserStatus.SUSPENDED:
            user.status = UserStatus.ACTIVE


def stand_in() -> User:
    """Its stored name, for sorting and spreadsheets, is in the current language."""
    with across_tenants("users belong to no tenant"):
        db.session.add(user := User(name=str(DELETED_USER), status=UserStatus.DELETED))
    return user
