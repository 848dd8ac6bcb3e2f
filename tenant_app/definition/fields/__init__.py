"""Field types: one class each. Importing this package registers the built-in ones."""

from tenant_app.definition.fields import choices, layout, measures, moments, words  # noqa: F401
from tenant_app.definition.fields.base import FIELD_TYPES, Control, Field, Question, register

__all__ = ["FIELD_TYPES", "Control", "Field", "Question", "register"]
