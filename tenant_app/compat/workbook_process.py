"""The released program that reads a workbook from standard input."""

import pickle
import sys

from tenant_app.parsers import sandbox
from tenant_app.parsers.spreadsheets import calamine_reader


def main() -> None:
    """Take the most cells, columns and characters as arguments, and write the outcome as a pickle."""
    content, limits = sys.stdin.buffer.read(), [int(argument) for argument in sys.argv[1:]]
    try:
        outcome = sandbox.run(lambda: calamine_reader.read(content, *limits), seconds=60, megabytes=768)
    except sandbox.SandboxError as failure:
        outcome = "large" if isinstance(failure, sandbox.LimitExceeded) else "damaged"
    pickle.dump(outcome, sys.stdout.buffer)
