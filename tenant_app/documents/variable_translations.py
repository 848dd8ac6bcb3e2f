"""Follow the translations of a variable's label, description and columns as their originals change."""

from collections.abc import Collection

from tenant_app.core.db.database import db
from tenant_app.definition.text import Text, texts_by_language
from tenant_app.definition.tracked_text import TrackedText
from tenant_app.documents.models import Variable
from tenant_app.documents.variable_kinds import DocumentVariable
from tenant_app.organizations.tenants.models import Workspace


def own_language(variable: Variable) -> str:
    """Return the language that a variable is edited in. If it names none, that is its organization's."""
    if variable.language:
        return variable.language
    usual = db.session.get_one(Workspace, variable.workspace_id).tenant.language
    written = texts_by_language(variable.label, usual)
    return usual if usual in written else next(iter(written))


def column_path(key: str) -> str:
    return f"column.{key}"


def texts_of(variable: Variable) -> dict[str, TrackedText]:
    """Return the variable's texts by path: `label`, `description`, and that of each column."""
    own, kept = own_language(variable), variable.translations or {}
    texts = {"label": variable.label, "description": variable.description}
    texts |= {column_path(column["key"]): column["label"] for column in variable.columns or ()}
    return {
        path: TrackedText.from_json(own, texts_by_language(text, own) if text else {}, kept.get(path, {}))
        for path, text in texts.items()
    }


def is_out_of_date(variable: Variable) -> bool:
    return bool(variable.translations) and any(text.to_check for text in texts_of(variable).values())


def revise(variable: Variable, use: DocumentVariable, confirmed: Collection[str] = ()) -> DocumentVariable:
    """Return `use` without the translations that it leaves behind, and keep those on the variable's row.

    `confirmed` holds the paths of the texts whose translations are still right.
    """
    before, own = texts_of(variable), own_language(variable)
    kept = {}

    def revised(path: str, given: Text | None) -> Text:
        text = before.get(path, TrackedText(own)).revised(texts_by_language(given, own) if given else {})
        for tag in text.to_check if path in confirmed else ():
            text = text.confirmed(tag)
        if text.out_of_date:
            kept[path] = text.out_of_date_json
        return dict(text.by_language) if text.by_language.keys() - {own} else text.original

    changes = {
        "label": revised("label", use.label),
        "description": revised("description", use.description) or None,
        "columns": [
            column.model_copy(update={"label": revised(column_path(column.key), column.label)})
            for column in use.columns
        ],
    }
    variable.language, variable.translations = own, kept
    return use.model_copy(update=changes)
