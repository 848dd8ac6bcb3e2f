"""Recognize the column headers of a checklist in a spreadsheet, such as "Task", "Area" or "Notas"."""

import re
from typing import Literal, NamedTuple

from tenant_app.definition.text import folded

ColumnRole = Literal["item", "section", "notes", "required", "check", "other"]
"""What a column holds. A `check` column has the items if no other does, and otherwise is for ticks."""

# The English and Spanish headers for each role. An underscore joins the words of one header.
_NAMES: dict[ColumnRole, str] = {
    "item": "item task question duty step activity label checklist_item task_name task_description to_do "
    "tarea pregunta actividad paso punto elemento",
    "section": "section area category station group zone heading seccion categoria estacion grupo zona",
    "notes": "note help hint detail description instruction comment "
    "nota ayuda detalle descripcion instruccion comentario observacion",
    "required": "required mandatory obligatorio obligatoria requerido",
    "check": "check",
    "other": "done complete completed initial who owner assigned_to when time date frequency status "
    "no number id hecho listo inicial quien responsable hora fecha frecuencia estado numero",
}
_ROLES = {
    name.replace("_", " ") + plural: role
    for role, names in _NAMES.items()
    for name in names.split()
    for plural in ("", "s", "es")
}
_LANGUAGES = {"es": "es", "spanish": "es", "espanol": "es", "en": "en", "english": "en", "ingles": "en"}
_SPANISH_ITEM = re.compile(r"(tarea|pregunta|actividad|paso|punto|elemento)(s|es)?")


class ChecklistColumn(NamedTuple):
    """Says what a column holds, and in which language if its header names one, as "Task (Spanish)" does."""

    role: ColumnRole
    language: str = "default"
    in_spanish: bool = False
    """Whether the header is itself a Spanish word."""


def recognize_header(header: str) -> ChecklistColumn | None:
    """Return what a header means, or None if it is unknown. A bare language name marks a column of items."""
    words = re.findall(r"[^\W_]+", folded(header[:100]))
    if not words:
        return ChecklistColumn("other") if header.strip() == "#" else None
    languages = [_LANGUAGES[word] for word in words if word in _LANGUAGES]
    name = " ".join(word for word in words if word not in (*_LANGUAGES, "in", "translation", "traduccion"))
    role = _ROLES.get(name)
    if not name and languages:
        role = "item"
    if role is None:
        return None
    return ChecklistColumn(
        role, languages[-1] if languages else "default", bool(_SPANISH_ITEM.fullmatch(name))
    )


def is_header(text: str) -> bool:
    return recognize_header(text) is not None
