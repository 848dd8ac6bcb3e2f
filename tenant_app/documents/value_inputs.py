"""Draw and read the inputs for a variable's default or sample value on its settings pages.

Each uses the input of the variable's own kind, and is named `<prefix>.<key>`.
"""

from typing import Any

from flask import request

from tenant_app.core import language
from tenant_app.definition.fields import Question
from tenant_app.documents import document_images, variable_kinds, variable_values
from tenant_app.documents.variable_kinds import DocumentVariable


def question(use: DocumentVariable, label: str, currency: str) -> Question:
    """Return the question that asks for a value of this variable, under another label."""
    relabelled = use.model_copy(update={"label": label, "description": None})
    return variable_kinds.as_definition([relabelled], currency).questions[use.key]


def shown(use: DocumentVariable, prefix: str, present: Any) -> Any:
    """Return what the input should hold: what was posted, or else the stored value `present`."""
    if use.kind == "image":
        return None
    asked = question(use, "-", "")
    if request.method == "POST":
        return asked.from_inputs(f"{prefix}.{use.key}", request.form.to_dict(flat=False))
    value = variable_values.if_still_valid(use, present)
    return None if value is None else asked.typed(value, language.preferred())


def read(use: DocumentVariable, prefix: str, present: Any) -> Any:
    """Return the posted value, or raise `Unreadable`. An image stays unless it is replaced or removed."""
    if use.kind != "image":
        return variable_values.read_one(use, shown(use, prefix, present), language.preferred())
    if (upload := request.files.get(f"{prefix}.{use.key}")) and upload.filename:
        return document_images.save_upload(upload.read())
    return None if f"{prefix}.{use.key}.remove" in request.form else present
