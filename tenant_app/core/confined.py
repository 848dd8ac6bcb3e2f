"""Work that may run away, in a process of its own. Whatever becomes of that, its caller carries on."""

import gc
import multiprocessing
import resource
import tempfile
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import TypeVar

import psutil

T = TypeVar("T")


class Failed(Exception):
    """Says how, and never quotes the work's own error, which may hold someone's answers."""


def run(work: Callable[[], T], seconds: float, megabytes: int) -> T:
    """`work` must not use the database or the file store, whose connections and threads a fork spoils."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    scratch = tempfile.TemporaryDirectory()  # Ours to remove, since the child may be killed.
    arguments = (work, megabytes, scratch.name, sender)
    child = multiprocessing.get_context("fork").Process(target=_within, args=arguments)
    child.start()
    sender.close()
    try:
        if not receiver.poll(seconds):
            raise Failed(f"it took more than {seconds:g} seconds")
        succeeded, result = receiver.recv()
    except EOFError:
        raise Failed("its process died") from None
    finally:
        receiver.close()
        child.kill()
        child.join()
        scratch.cleanup()
    if not succeeded:
        raise Failed(result)
    return result  # type: ignore[no-any-return]


def _within(work: Callable[[], object], megabytes: int, scratch: str, sender: Connection) -> None:
    gc.freeze()  # Collecting the parent's objects would copy their memory, and close their files.
    tempfile.tempdir = scratch
    most = psutil.Process().memory_info().vms + megabytes * 2**20
    with suppress(ValueError, OSError):  # A lower limit is in force already, or the system has none.
        resource.setrlimit(resource.RLIMIT_AS, (most, most))
    try:
        sender.send((True, work()))
    except Exception as error:
        sender.send((False, type(error).__name__))
