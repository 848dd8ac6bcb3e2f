"""Whatever becomes of sandboxed work, its caller gets an answer and nothing is left behind."""

import multiprocessing
import os
import signal
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tenant_app.definition.faults import Unreadable
from tenant_app.parsers import sandbox
from tenant_app.parsers.spreadsheets import calamine_reader, workbooks
from tests.parsers.form_import.making import workbook


def die(last_words=b""):
    os.write(2, last_words)
    os.kill(os.getpid(), signal.SIGKILL)


def test_the_result_comes_back_and_temporary_files_are_removed():
    pid, file = sandbox.run(lambda: (os.getpid(), tempfile.mkstemp()[1]), 30, 100)
    assert pid != os.getpid()
    assert not Path(file).parent.exists()


@pytest.mark.parametrize(
    ("work", "seconds", "kind", "said"),
    [
        (lambda: time.sleep(60), 0.2, sandbox.LimitExceeded, "it took more than 0.2 seconds"),
        (lambda: len(bytearray(500 * 2**20)), 30, sandbox.LimitExceeded, "MemoryError"),
        (lambda: die(b"memory allocation of 9 bytes failed"), 30, sandbox.LimitExceeded, "its process died"),
        (lambda: die(b"Ana is allergic"), 30, sandbox.SandboxError, "its process died"),
        (lambda: int("Ana is allergic"), 30, sandbox.SandboxError, "ValueError"),
    ],
)
def test_a_failure_is_named_without_the_works_own_words(capfd, work, seconds, kind, said):
    with pytest.raises(sandbox.SandboxError) as raised:
        sandbox.run(work, seconds, 100)
    assert (type(raised.value), str(raised.value)) == (kind, said)
    assert capfd.readouterr().err == ""


def test_a_pools_worker_can_read_a_workbook():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(workbooks.sheets, [workbook(List=[["name"]])]) == [("List", [["name"]])]


def test_threads_each_get_their_own_result():
    with ThreadPoolExecutor(4) as pool:
        squares = pool.map(lambda number: sandbox.run(lambda: number**2, 30, 100), range(12))
    assert list(squares) == [number**2 for number in range(12)]


@pytest.mark.parametrize(
    ("last_words", "said"), [(b"memory allocation failed", "too many rows or columns"), (b"", "damaged")]
)
def test_a_workbook_that_ends_its_reader_is_refused(monkeypatch, last_words, said):
    monkeypatch.setattr(calamine_reader, "read", lambda *_: die(last_words))
    with pytest.raises(Unreadable) as raised:
        workbooks.sheets(workbook(List=[["name"]]))
    assert said in str(raised.value.message)
