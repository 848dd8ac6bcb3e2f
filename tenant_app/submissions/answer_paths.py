"""Address the smallest parts of a submission: the answer to one question, or one cell of a table.

Merging, failures and shared checklists all work on these parts, which they call items.
"""

from typing import NamedTuple

from tenant_app.definition.answer_validation import Questionnaire
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.table import Table


class AnswerPath(NamedTuple):
    """The address of one item: a question's key, and for a table's cell also its row and its column."""

    key: str
    row_id: str = ""
    column_key: str = ""

    def __str__(self) -> str:
        """`fridge`, or `foods.17.temp` for a cell. A page names its inputs the same way."""
        return ".".join(filter(None, self))


def question_at(questionnaire: Questionnaire, path: AnswerPath) -> Question:
    """Return the question that an item answers. For a cell, that is its column."""
    question = questionnaire.definition.questions[path.key]
    return question.column(path.column_key) if isinstance(question, Table) else question
