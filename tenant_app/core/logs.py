"""Logs never hold answers. An error's own words may quote one, so only its kind and its place are logged."""

import logging
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


def kind_of(error: BaseException) -> str:
    """With what the database or the system says of it in codes, which hold no value."""
    facts = getattr(error, "diag", None)
    codes = (facts.sqlstate, facts.constraint_name) if facts else (getattr(error, "strerror", None),)
    return " ".join([f"{type(error).__module__}.{type(error).__qualname__}", *filter(None, codes)])


def trace_of(error: BaseException) -> str:
    """Of the error and its causes, the first cause first."""
    chain: list[BaseException] = []
    cause: BaseException | None = error
    while cause and cause not in chain:
        chain.append(cause)
        cause = cause.__cause__ or cause.__context__
    return "\n".join(
        "".join(traceback.format_tb(one.__traceback__)) + kind_of(one) for one in reversed(chain)
    )


class _Record(logging.LogRecord):
    def __init__(self, *arguments: Any, **more: Any) -> None:
        super().__init__(*arguments, **more)
        if self.exc_info and self.exc_info[1]:
            self.exc_text, self.exc_info = trace_of(self.exc_info[1]), None


@contextmanager
def wordless() -> Iterator[None]:
    """For a job, whose error RQ keeps in Redis."""
    try:
        yield
    except Exception as error:
        logging.getLogger(__name__).exception("A job failed")
        raise RuntimeError(kind_of(error)) from None


def keep_answers_out() -> None:
    """Of every logger's records, whichever server runs the application and however it has set logs up."""
    logging.setLogRecordFactory(_Record)
