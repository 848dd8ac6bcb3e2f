from typing import Any

import sqlalchemy as sa

from tenant_app.core.database import db, now
from tenant_app.definition import checks
from tenant_app.definition.schema import Definition
from tenant_app.forms.models import Form, FormVersion, VersionStatus
from tenant_app.tenants.access import Access


def publish(access: Access, form: Form) -> FormVersion:
    """Make the draft the live version, or raise `Faulty`. With no draft, the live one is returned."""
    draft, live = form.draft, form.published
    if not draft:
        assert live, "a form always has a draft or a published version"
        return live
    definition = checks.check(draft.definition)
    if live:
        live.status = VersionStatus.ARCHIVED
        db.session.flush()
    last = db.session.scalar(sa.select(sa.func.max(FormVersion.number)).where(FormVersion.form_id == form.id))
    draft.status, draft.number = VersionStatus.PUBLISHED, (last or 0) + 1
    draft.published_at, draft.published_by_id = now(), access.user.id
    form.title, form.retention_days = definition.title, definition.retention_days
    form.field_policy = next_policy(form, definition)
    db.session.flush()
    db.session.expire(form, ["current_versions"])
    return draft


def next_policy(form: Form, definition: Definition) -> dict[str, Any]:
    """A field that has been removed keeps its last policy, since its old answers remain."""
    return form.field_policy | {
        key: {"pii": question.pii, "filterable": question.filterable}
        for key, question in definition.questions.items()
    }
