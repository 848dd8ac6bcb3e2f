"""Gather what the privacy page lists: each form's personal fields, and personal data outside forms."""

from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import selectinload

from tenant_app.core import data_inventory, language
from tenant_app.core.db.database import db
from tenant_app.definition.text import folded, pick
from tenant_app.forms import versions
from tenant_app.forms.models import Form
from tenant_app.organizations.tenants import tenancy
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.models import Workspace


class PersonalField(NamedTuple):
    """Describes one question that is marked as personal."""

    label: str
    is_asked: bool
    """False if the published version no longer has it."""


class FormEntry(NamedTuple):
    """Holds one form and its personal fields."""

    form: Form
    workspace: Workspace
    fields: list[PersonalField]


def entries(access: Access) -> list[FormEntry]:
    """Return the workspace's forms that have personal fields, or for the head office's admins every form.

    Only forms that were ever published count. Those in the trash do too, since they still hold their answers.
    """
    places, result = {workspace.id: workspace for workspace in tenancy.workspaces()}, []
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
                PersonalField(pick(question.label, language.preferred()), key in asked)
                for key, question in questions.items()
                if key in form.personal_keys
            ]
            result.append(FormEntry(form, places[form.workspace_id], fields))
    return sorted(
        result, key=lambda entry: (folded(pick(entry.form.title, language.preferred())), entry.workspace.name)
    )


def other_personal_data() -> list[str]:
    """Return descriptions of the personal data in all tables of the inventory."""
    return sorted(
        {str(holding.what) for holding in data_inventory.declarations() if holding.what}, key=folded
    )
