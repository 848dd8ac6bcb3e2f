"""Switch the tags that come with Sidework on and off. The list of tags for people shows them."""

from collections.abc import Iterator
from typing import NamedTuple

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.definition.text import Text
from tenant_app.directory import columns, person_tags
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.organizations.tenants.permissions import MANAGE_TENANT

blueprint = Blueprint("built_in_tags", __name__, url_prefix=f"{WORKSPACE_PAGES}/person-tags/built-in")


class BuiltInTag(NamedTuple):
    """One row in the list of built-in tags."""

    id: str
    name: Text
    kind: str
    is_on: bool


@blueprint.app_template_global()
def built_in_tags() -> Iterator[BuiltInTag]:
    kinds = next(column.question for column in columns.TAGS if column.key == "kind")
    for kind, options in columns.SHIPPED_TAGS.items():
        for option in options:
            is_on = option["value"] not in person_tags.switched_off()
            yield BuiltInTag(
                option["value"], option["label"], kinds.display(kind, language.preferred()), is_on
            )


@blueprint.post("")
@requires(MANAGE_TENANT)
def switch() -> ResponseReturnValue:
    """Switch the posted `tag` on if `on` is posted too, and otherwise off."""
    person_tags.switch(access().tenant, request.form.get("tag", ""), on="on" in request.form)
    flash(gettext("Saved."))
    return redirect(url_for("person_tags.index", _anchor="built-in"))
