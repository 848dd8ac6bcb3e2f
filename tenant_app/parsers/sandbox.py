"""Runs a function in a forked process, with limits on its time and memory.

Reading an upload or laying out a PDF can hang, exhaust memory or crash in native code. Here that ends only
the child, and the caller gets an exception. The child keeps its parent's rights, so this is no defence
against code that an attacker controls.
"""

import faulthandler
import gc
import multiprocessing
import os
import resource
import signal
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TypeVar

import psutil

T = TypeVar("T")

_STDERR = 2
_forking = threading.RLock()
"""Keeps another thread's child from inheriting our end of a pipe, which would hide our child's death."""


class SandboxError(Exception):
    """The work did not finish. The message never quotes the work's own error, which may hold answers."""


class LimitExceeded(SandboxError):
    """The work ran out of time or memory."""


def run(work: Callable[[], T], seconds: float, megabytes: int) -> T:
    """Call `work` in a child process and return its result, which must be picklable. Raise `SandboxError`.

    `megabytes` is how much memory the child may take beyond what its parent has. `work` must not use the
    database or the file store, whose connections and threads do not survive a fork.
    """
    with tempfile.TemporaryDirectory() as scratch:  # The parent removes it, since the child may be killed.
        error_output = Path(scratch, "stderr")
        error_output.touch()
        with _forking:
            receiver, sender = multiprocessing.Pipe(duplex=False)
            # Not `multiprocessing.Process`, which refuses to start from a pool's worker.
            child_pid = os.fork()
            if child_pid == 0:
                try:
                    _run_in_child(work, megabytes, error_output, sender)
                finally:
                    os._exit(0)  # The child must never unwind into its parent's code.
            sender.close()
        try:
            if not receiver.poll(seconds):
                raise LimitExceeded(f"it took more than {seconds:g} seconds")
            failure, result = receiver.recv()
        except EOFError:
            # Rust aborts when an allocation fails, and only what it prints tells that from a crash.
            is_out_of_memory = b"memory allocation" in error_output.read_bytes()
            raise (LimitExceeded if is_out_of_memory else SandboxError)("its process died") from None
        finally:
            receiver.close()
            with suppress(ProcessLookupError, ChildProcessError):  # Gone already if SIGCHLD is ignored.
                os.kill(child_pid, signal.SIGKILL)
                os.waitpid(child_pid, 0)
    if failure:
        raise failure
    return result  # type: ignore[no-any-return]


def _run_in_child(work: Callable[[], object], megabytes: int, error_output: Path, sender: Connection) -> None:
    """Apply the limits, do the work, and send back a failure or a result."""
    gc.freeze()  # Collecting the parent's objects would copy their memory, and close their files.
    tempfile.tempdir = str(error_output.parent)
    # A crashing library may print what it was reading, which must not reach the log.
    os.dup2(os.open(error_output, os.O_WRONLY), _STDERR)
    faulthandler.disable()  # It may hold its own copy of the parent's standard error.
    address_space = psutil.Process().memory_info().vms + megabytes * 2**20
    for limit, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, address_space)):
        with suppress(ValueError, OSError):  # A lower limit is in force already, or macOS refuses it.
            resource.setrlimit(limit, (most, most))
    try:
        sender.send((None, work()))
    except MemoryError:
        sender.send((LimitExceeded("MemoryError"), None))
    except Exception as error:
        sender.send((SandboxError(type(error).__name__), None))
