"""Finding a starter, and taking a copy of it."""

from typing import NamedTuple

import sqlalchemy as sa

from tenant_app.core.database import db
from tenant_app.core.refusals import found
from tenant_app.core.slugs import is_slug
from tenant_app.definition import schema
from tenant_app.definition.answers import Questionnaire
from tenant_app.definition.messages import Message
from tenant_app.forms import drafts, publishing, versions
from tenant_app.forms.models import Form, FormVersion, VersionStatus
from tenant_app.routines import scheduling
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


def _offers(*conditions: sa.ColumnElement[bool]) -> list[Offer]:
    live = sa.and_(FormVersion.form_id == Starter.form_id, FormVersion.status == VersionStatus.PUBLISHED)
    query = (
        sa.select(Starter, FormVersion.id)
        .join(FormVersion, live)
        .where(*conditions)
        .order_by(Starter.position)
    )
    return [
        Offer(starter, versions.questionnaire(version_id))
        for starter, version_id in db.session.execute(query).all()
    ]


def listing() -> list[Offer]:
    return _offers()


def by_slug(slug: str) -> Offer:
    return found(next(iter(_offers(Starter.slug == slug) if is_slug(slug) else ()), None))


def use(access: Access, offer: Offer, *, publish: bool, schedule: bool) -> Form:
    """The copy is the workspace's own, and later changes to the starter do not reach it."""
    form = drafts.create(access, schema.parse(offer.questionnaire.definition.to_json()))
    if publish:
        publishing.publish(access, form)
    if schedule and offer.schedule:
        scheduling.save(access, form, None, offer.schedule)
    return form
