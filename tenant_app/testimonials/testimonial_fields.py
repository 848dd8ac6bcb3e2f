"""Define and validate a testimonial's fields, for the page, the API and spreadsheets alike."""

from collections.abc import Mapping
from typing import Any

from tenant_app.core import language
from tenant_app.core.refusals import Invalid
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.choices import YesNo
from tenant_app.definition.fields.dates_and_times import Date
from tenant_app.definition.fields.numeric import Number
from tenant_app.definition.fields.text_inputs import LongText, ShortText
from tenant_app.definition.messages import Message
from tenant_app.parsers.spreadsheets.columns import ImportColumn
from tenant_app.testimonials.models import LONGEST_NAME, LONGEST_QUOTE

COLUMNS = (
    ImportColumn.asking(
        ShortText,
        "customer_name",
        "Name|Nombre",
        "customer, guest, author, reviewer, cliente, autor",
        required=True,
        max_length=LONGEST_NAME,
    ),
    ImportColumn.asking(
        LongText,
        "content",
        "Quote|Testimonio",
        "testimonial, review, comment, text, cita, reseña, comentario, opinión",
        required=True,
        max_length=LONGEST_QUOTE,
    ),
    ImportColumn.asking(
        Number, "rating", "Rating|Calificación", "stars, score, estrellas, puntuación", min=1, max=5
    ),
    ImportColumn.asking(
        ShortText,
        "job_title",
        "Job title|Puesto",
        "job, position, role, occupation, cargo, ocupación",
        max_length=LONGEST_NAME,
    ),
    ImportColumn.asking(
        ShortText, "company", "Company|Empresa", "organization, compañía", max_length=LONGEST_NAME
    ),
    ImportColumn.asking(Date, "day", "Date|Fecha", "created, posted, review date"),
    ImportColumn.asking(ShortText, "source", "Source|Fuente", "site, platform, origen, sitio", max_length=60),
    ImportColumn.asking(YesNo, "insider", "Staff or family|Personal o familia", "staff, employee, empleado"),
)
QUESTIONS = {column.key: column.question for column in COLUMNS}


def read(typed: Mapping[str, Any]) -> dict[str, Any]:
    """Return the valid values by key, leaving out the empty ones. Raise `Invalid` with each field's error."""
    values, errors = {}, {}
    for key, question in QUESTIONS.items():
        try:
            if (value := question.accept(typed.get(key), language.preferred())) is not None:
                values[key] = value
            elif question.required:
                raise Unreadable(Message("This is required."))
        except Unreadable as why:
            errors[key] = [why.message]
    if values.get("rating", 1) % 1:
        errors["rating"] = [Message("This must be a whole number.")]
    if errors:
        raise Invalid(errors=errors)
    return values
