"""The released program that reads a workbook from standard input."""

import pickle
import sys

from tenant_app.spreadsheets import sandbox, workbook_process


def main() -> None:
    """Take the most cells, columns and characters as arguments, and write the outcome as a pickle."""
    content, limits = sys.stdin.buffer.read(), [int(argument) for argument in sys.argv[1:]]
    try:
        outcome = sandbox.run(lambda: workbook_process.read(content, *limits), seconds=60, megabytes=768)
    except sandbox.Failed as failure:
        outcome = "large" if isinstance(failure, sandbox.LimitExceeded) else "damaged"
    pickle.dump(outcome, sys.stdout.buffer)
