"""Names the smallest parts of a submission: the answer to one question, or one cell of a table."""

from typing import NamedTuple


class AnswerPath(NamedTuple):
    key: str
    row_id: str = ""
    column_key: str = ""

    def __str__(self) -> str:
        """`fridge`, or `foods.17.temp` for a cell. A page names its inputs the same way."""
        return ".".join(filter(None, self))
