"""Setting webhooks up."""

import base64
import secrets
import uuid
from collections.abc import Collection, Sequence
from urllib.parse import urlsplit

import sqlalchemy as sa

from tenant_app.core import vault
from tenant_app.core.database import db, store
from tenant_app.core.refusals import Forbidden, Invalid, found
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.forms.models import Form
from tenant_app.tenants.access import Access
from tenant_app.tenants.permissions import MANAGE_WORKSPACE
from tenant_app.trash import trash
from tenant_app.webhooks import transport
from tenant_app.webhooks.models import Call, CallStatus, Webhook

MOST = 10

EVENTS = {
    "submission.created": Message("A submission is started"),
    "submission.submitted": Message("A submission is submitted"),
    "submission.reviewed": Message("A submission is reviewed"),
    "submission.revised": Message("A submission is changed"),
    "section.opened": Message("A section opens"),
    "section.submitted": Message("A section is submitted"),
    "section.reviewed": Message("A section is reviewed"),
    "section.refused": Message("A section is refused"),
}


def of(form: Form) -> Sequence[Webhook]:
    return db.session.scalars(
        sa.select(Webhook).filter_by(form_id=form.id, deleted_at=None).order_by(Webhook.created_at)
    ).all()


def by_id(access: Access, form: Form, webhook_id: uuid.UUID) -> Webhook:
    """Its address, log and secret would each lead to answers that the user may not read."""
    hook = found(
        db.session.scalar(sa.select(Webhook).filter_by(id=webhook_id, form_id=form.id, deleted_at=None))
    )
    if hook.reads_more_than(access, form):
        raise Forbidden(Message("This webhook was set up by someone who may read more than you."))
    return hook


def url_of(hook: Webhook) -> str:
    return vault.unseal(hook.sealed_url) or ""


def save(
    access: Access,
    form: Form,
    hook: Webhook | None,
    url: str,
    events: Collection[str],
    *,
    personal: bool,
    active: bool,
) -> tuple[Webhook, str | None]:
    """Change a webhook, or with None add one. A new one comes with its secret, which is not shown again."""
    if not hook:
        _check_room(form)
    try:
        transport.check(url := url.strip())
    except Unreadable as why:
        raise Invalid.at("url", why.message) from None
    if not events or not EVENTS.keys() >= set(events):
        raise Invalid.at("events", Message("Choose at least one of the events."))
    hook = hook or Webhook(form_id=form.id, workspace_id=form.workspace_id)
    if not hook.sealed_url or url != url_of(hook):
        hook.sealed_url = vault.seal(url)
    hook.events, hook.personal, hook.active = [one for one in EVENTS if one in events], personal, active
    hook.stand_in_for(access)
    secret = None if hook.sealed_secret and vault.unseal(hook.sealed_secret) else renew_secret(hook)
    store(hook)
    return hook, secret


def _check_room(form: Form) -> None:
    if len(of(form)) >= MOST:
        raise Invalid.at("url", Message("A form can have at most %(limit)s webhooks.", limit=MOST))


def renew_secret(hook: Webhook) -> str:
    secret = f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}"
    hook.sealed_secret = vault.seal(secret)
    return secret


def discard(hook: Webhook) -> None:
    """Calls that were waiting are given up, and can be replayed if it is restored."""
    trash.discard(hook)
    waiting = sa.update(Call).filter_by(webhook_id=hook.id, status=CallStatus.WAITING)
    db.session.execute(waiting.values(status=CallStatus.FAILED, next_at=None, ticket=uuid.uuid4()))


def host_of(hook: Webhook) -> str:
    """The rest of its address may be a secret."""
    return urlsplit(url_of(hook)).hostname or ""


def _restore(_: Access, webhook_id: uuid.UUID) -> None:
    hook = db.session.get_one(Webhook, webhook_id)
    _check_room(db.session.get_one(Form, hook.form_id))
    hook.deleted_at = None


trash.register(trash.Kind(Webhook, Message("Webhook"), "webhook", MANAGE_WORKSPACE, host_of, None, _restore))
