"""Runs a function in a copy of this process, and keeps it running as `processes` does a command.

A fork starts with all that its parent has imported and built. That saves each one seconds at its start, and
the memory that they then share. Threads do not survive a fork, so the parent must not have started any.
"""

import gc
import os
import signal
import subprocess
import sys
import time
import traceback
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import NoReturn

from setproctitle import setproctitle

from tenant_app.core.embedded.processes import ChildProcess, RunningProcess


class _Fork:
    """A forked process, with the methods of `subprocess.Popen` that `ChildProcess` uses."""

    def __init__(self, pid: int) -> None:
        self.pid = pid
        self.returncode: int | None = None

    def poll(self) -> int | None:
        if self.returncode is None:
            ended, status = os.waitpid(self.pid, os.WNOHANG)
            if ended:
                self.returncode = os.waitstatus_to_exitcode(status)
        return self.returncode

    def wait(self, timeout: float | None = None) -> int:
        began = time.monotonic()
        while (status := self.poll()) is None:
            if timeout is not None and time.monotonic() - began > timeout:
                raise subprocess.TimeoutExpired(str(self.pid), timeout)
            time.sleep(0.02)
        return status

    def send_signal(self, number: int, /) -> None:
        # Once it has been waited for, its id may belong to another process.
        if self.poll() is None:
            os.kill(self.pid, number)


@dataclass(kw_only=True)
class ForkedProcess(ChildProcess):
    """A function to keep running in a fork, which `ps` lists under `name`."""

    run: Callable[[], object]
    keeps_open: Collection[int] = ()
    """The file descriptors that it needs, besides standard output and standard error."""
    command: tuple[()] = field(default=(), init=False)

    def run_once(self) -> int:
        """Run it to its end, and return its exit status."""
        self.start()
        assert self._process
        return self._process.wait()

    def _spawn(self) -> RunningProcess:
        _flush_output()  # Else the fork would write out what is buffered a second time.
        gc.freeze()  # Else the fork's collector would go through every inherited object, and so copy it.
        if (pid := os.fork()) == 0:
            self._run_in_fork()
        return _Fork(pid)

    def _run_in_fork(self) -> NoReturn:
        """Call the function, and exit. Returning would run the code that stops the parent's servers."""
        status = 1
        try:
            self._leave_parent()
            self.run()
            status = 0
        except SystemExit as end:
            status = end.code if isinstance(end.code, int) else int(end.code is not None)
        except BaseException:
            traceback.print_exc()
        finally:
            try:
                _flush_output()
            finally:
                os._exit(status)

    def _leave_parent(self) -> None:
        """Give the fork what a new program has: its own session, default signals and no inherited files."""
        os.setsid()
        for number in (signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        self._end_with_parent()
        setproctitle(self.name)
        # One of these is the data folder's lock, which must not outlast the parent. They are pointed at
        # nothing, and not closed, so that an inherited object never closes a number that was used again.
        nothing = os.open(os.devnull, os.O_RDWR)
        for descriptor in set(map(int, os.listdir("/dev/fd"))) - {1, 2, nothing, *self.keeps_open}:  # noqa: PTH208
            os.dup2(nothing, descriptor, inheritable=descriptor == 0)


def _flush_output() -> None:
    sys.stdout.flush()
    sys.stderr.flush()
