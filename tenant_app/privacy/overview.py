"""Every personal field in an admin's forms, with what becomes of it."""

from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import selectinload

from tenant_app.core import inventory, language
from tenant_app.core.database import db
from tenant_app.definition.text import folded, pick
from tenant_app.forms import versions
from tenant_app.forms.models import Form
from tenant_app.tenants import organizations
from tenant_app.tenants.access import Access
from tenant_app.tenants.models import Workspace


class Field(NamedTuple):
    label: str
    is_asked: bool
    """False for one that only earlier versions have."""


class Entry(NamedTuple):
    form: Form
    workspace: Workspace
    fields: list[Field]


def entries(access: Access) -> list[Entry]:
    """From the head office, every location's. Forms in the trash still hold their answers."""
    places, found = {one.id: one for one in organizations.workspaces()}, []
    here = sa.or_(
        Form.workspace_id == access.workspace.id, Form.seen_from(access.workspace.id, with_drafts=False)
    )
    query = sa.select(Form).where(
        Form.first_published_at.is_not(None), sa.true() if access.sees_everywhere else here
    )
    for form in db.session.scalars(query.options(selectinload(Form.current_versions))):
        if form.personal_keys:
            asked = versions.questionnaire(form.published.id).definition.questions if form.published else {}
            questions = asked if asked.keys() >= {*form.personal_keys} else versions.all_questions(form)
            fields = [
                Field(pick(one.label, language.wanted()), key in asked)
                for key, one in questions.items()
                if key in form.personal_keys
            ]
            found.append(Entry(form, places[form.workspace_id], fields))
    return sorted(
        found, key=lambda one: (folded(pick(one.form.title, language.wanted())), one.workspace.name)
    )


def elsewhere() -> list[str]:
    """What the inventory's tables hold, in words."""
    return sorted({str(holding.what) for holding in inventory.holdings() if holding.what}, key=folded)
