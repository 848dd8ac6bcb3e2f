"""A default or an example on a settings page, asked for with the input of the variable's own kind."""

from typing import Any

from flask import request

from tenant_app.core import language
from tenant_app.definition.fields import Question
from tenant_app.documents import kinds, pictures, values
from tenant_app.documents.kinds import Use


def question(use: Use, label: str, currency: str) -> Question:
    relabelled = use.model_copy(update={"label": label, "description": None})
    return kinds.as_definition([relabelled], currency).questions[use.key]


def shown(use: Use, prefix: str, present: Any) -> Any:
    """What its input holds: what was posted, else the value that it has."""
    if use.kind == "image":
        return None
    asked = question(use, "-", "")
    if request.method == "POST":
        return asked.from_inputs(f"{prefix}.{use.key}", request.form.to_dict(flat=False))
    value = values.suitable(use, present)
    return None if value is None else asked.typed(value, language.wanted())


def read(use: Use, prefix: str, present: Any) -> Any:
    """Raises `Unreadable`. An image stays unless another is chosen or it is removed."""
    if use.kind != "image":
        return values.read_one(use, shown(use, prefix, present), language.wanted())
    if (upload := request.files.get(f"{prefix}.{use.key}")) and upload.filename:
        return pictures.keep(upload.read())
    return None if f"{prefix}.{use.key}.remove" in request.form else present
