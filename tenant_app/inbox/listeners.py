"""Keeps saved views meaning what they meant when a form changes."""

import sqlalchemy as sa

from tenant_app.core.database import db
from tenant_app.definition import scales
from tenant_app.forms import publishing, versions
from tenant_app.forms.models import Form
from tenant_app.forms.policy import Policy
from tenant_app.inbox.models import SavedView
from tenant_app.inbox.selection import Selection


def keep_scale_in_views(form: Form, _: Policy) -> None:
    """A view of readings from 41 up must not become one from 41 °C up."""
    if not (former := versions.former_scales(form)):
        return
    # The directory's lists filter by answers too, under the form's id and the key.
    in_directory = {f"{form.id}.{key}": scale for key, scale in former.items()}
    own_list = f"forms/{form.id}"
    query = sa.select(SavedView).where(
        sa.or_(SavedView.of == own_list, SavedView.query.contains(str(form.id)))
    )
    for view in db.session.scalars(query):
        selection, changed = Selection.of(view.query), former if view.of == own_list else in_directory
        filters = tuple(
            one._replace(values=tuple(scales.with_scale(value, changed[one.key]) for value in one.values))
            if one.key in changed
            else one
            for one in selection.filters
        )
        view.query = selection.but(filters=filters).query


publishing.ON_POLICY_CHANGE.append(keep_scale_in_views)
