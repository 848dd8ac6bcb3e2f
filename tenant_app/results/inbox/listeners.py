"""Updates the filters in saved views when a form switches between °F and °C."""

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.definition.quantities import temperature_scales
from tenant_app.forms import versions
from tenant_app.forms.models import Form
from tenant_app.forms.policy import Policy
from tenant_app.results.inbox.models import SavedView
from tenant_app.results.inbox.selection import Selection


def keep_scale_in_views(form: Form, _: Policy) -> None:
    """Mark the temperatures in saved filters with the scale that the form used before this publish.

    Otherwise a view of readings from 41 °F up would become one from 41 °C up.
    """
    if not (former := versions.former_scales(form)):
        return
    # The directory's lists filter by answers too, under the form's id and the key.
    in_directory = {f"{form.id}.{key}": scale for key, scale in former.items()}
    own_list = f"forms/{form.id}"
    query = sa.select(SavedView).where(
        sa.or_(SavedView.of == own_list, SavedView.query.contains(str(form.id)))
    )
    for view in db.session.scalars(query):
        selection = Selection.of(view.query)
        old_scales = former if view.of == own_list else in_directory
        filters = []
        for saved_filter in selection.filters:
            if saved_filter.key in old_scales:
                scale = old_scales[saved_filter.key]
                values = tuple(temperature_scales.with_scale(value, scale) for value in saved_filter.values)
                saved_filter = saved_filter._replace(values=values)
            filters.append(saved_filter)
        view.query = selection.but(filters=tuple(filters)).query
