"""Finding a starter, and taking a copy of it."""

import functools
import uuid
from typing import NamedTuple

import sqlalchemy as sa

from tenant_app.core.database import db
from tenant_app.core.refusals import NotFound, found
from tenant_app.core.scope import SYSTEM_TENANT
from tenant_app.core.slugs import is_slug
from tenant_app.definition import adapting, schema
from tenant_app.definition.answers import Questionnaire
from tenant_app.definition.messages import Message
from tenant_app.forms import drafts, publishing, versions
from tenant_app.forms.catalog import IN_HEAD_OFFICE
from tenant_app.forms.models import Form, FormVersion, VersionStatus
from tenant_app.routines import scheduling
from tenant_app.routines.permissions import CREATE_ROUTINES
from tenant_app.routines.scheduling import Schedule
from tenant_app.starters.models import Starter
from tenant_app.tenants.access import Access

CATEGORIES = {
    "day": Message("Running the day"),
    "food": Message("Food safety"),
    "business": Message("Audits, cash and upkeep"),
    "incidents": Message("Illness and incidents"),
    "team": Message("The team"),
    "guests": Message("Guests"),
}


class Offer(NamedTuple):
    starter: Starter
    questionnaire: Questionnaire

    @property
    def schedule(self) -> Schedule | None:
        return Schedule.model_validate(self.starter.routine) if self.starter.routine else None


def _offers(access: Access | None, *conditions: sa.ColumnElement[bool]) -> list[Offer]:
    """The workspace's own, then the head office's, then the global ones, in the tenant's units."""
    live = sa.and_(FormVersion.form_id == Starter.form_id, FormVersion.status == VersionStatus.PUBLISHED)
    is_global = Starter.tenant_id == SYSTEM_TENANT
    is_ours = sa.or_(Starter.workspace_id == access.workspace.id, IN_HEAD_OFFICE) if access else sa.false()
    query = (
        sa.select(Starter, FormVersion.id)
        .join(FormVersion, live)
        .outerjoin(Form, Form.id == Starter.form_id)
        .where(
            Starter.deleted_at.is_(None), Form.deleted_at.is_(None), sa.or_(is_global, is_ours), *conditions
        )
        .order_by(is_global, Starter.position, Starter.created_at)
    )
    return [
        Offer(starter, _as_offered(access, starter, version_id))
        for starter, version_id in db.session.execute(query).all()
    ]


def _as_offered(access: Access | None, starter: Starter, version_id: uuid.UUID) -> Questionnaire:
    if access and starter.is_global:
        return _adapted(version_id, access.tenant.temperature_unit, access.tenant.currency)
    return versions.questionnaire(version_id)


@functools.lru_cache(maxsize=256)
def _adapted(version_id: uuid.UUID, scale: str, currency: str) -> Questionnaire:
    document = versions.questionnaire(version_id).definition.to_json()
    return Questionnaire.of(schema.stored(adapting.adapted(document, scale, currency)))


def is_hidden(access: Access, offer: Offer) -> bool:
    return offer.starter.is_global and offer.starter.slug in access.tenant.hidden_starters


def listing(access: Access | None = None, *, with_hidden: bool = False) -> list[Offer]:
    """With no user, the global library as it is."""
    return [one for one in _offers(access) if with_hidden or not (access and is_hidden(access, one))]


def by_slug(slug: str, access: Access | None = None) -> Offer:
    return found(next(iter(_offers(access, Starter.slug == slug) if is_slug(slug) else ()), None))


def set_hidden(access: Access, offer: Offer, hidden: bool) -> None:
    """Of a global starter, in the whole tenant."""
    if not offer.starter.is_global:
        raise NotFound
    db.session.refresh(access.tenant, with_for_update={"key_share": True})
    others = {*access.tenant.hidden_starters} - {offer.starter.slug}
    access.tenant.hidden_starters = sorted([*others, offer.starter.slug] if hidden else others)


def use(access: Access, offer: Offer, *, publish: bool, schedule: bool) -> Form:
    """The copy is the workspace's own, and later changes to the starter do not reach it."""
    if is_hidden(access, offer):
        raise NotFound
    form = drafts.create(access, schema.parse(offer.questionnaire.definition.to_json()))
    if publish:
        publishing.publish(access, form)
    if schedule and offer.schedule:
        access.require(CREATE_ROUTINES)
        scheduling.save(access, form, None, offer.schedule)
    return form
