"""Runs `sidework` in forks of one process that has imported it, which is most of what a start costs."""

import multiprocessing.forkserver
import os
import subprocess
import tempfile
from pathlib import Path

from tenant_app import cli

_FORKS = multiprocessing.get_context("forkserver")


def begin_loading():
    _FORKS.set_forkserver_preload(["tenant_app.cli.serve", "xhtml2pdf.pisa", __name__])
    multiprocessing.forkserver.ensure_running()


def _run(arguments, environment, output, errors):
    os.environ.clear()
    os.environ.update(environment)
    for standard, path in ((1, output), (2, errors)):
        with path.open("a") as file:
            os.dup2(file.fileno(), standard)
    cli.main(arguments, prog_name="sidework")


def _start(arguments, environment, output, errors):
    begin_loading()
    output.touch()
    errors.touch()
    process = _FORKS.Process(target=_run, args=(arguments, os.environ | environment, output, errors))
    process.start()
    return process


def sidework(arguments, environment, log):
    """Start a command that keeps running, and return its process."""
    return _start(arguments, environment, log, log)


class Command:
    """A command that keeps running, with the methods of `subprocess.Popen` that tests use."""

    def __init__(self, arguments, environment, log):
        self._process = sidework(arguments, environment, log)
        self.pid, self.terminate, self.kill = self._process.pid, self._process.terminate, self._process.kill

    def poll(self):
        return self._process.exitcode

    def wait(self):
        self._process.join()
        return self.poll()

    def send_signal(self, number):
        os.kill(self.pid, number)


def run(*arguments, **environment):
    """Run a command to its end, and return what `subprocess.run` would."""
    with tempfile.TemporaryDirectory() as scratch:
        output, errors = Path(scratch, "output"), Path(scratch, "errors")
        process = _start([*map(str, arguments)], environment, output, errors)
        process.join(120)
        process.kill()  # Only one that has hung is still there.
        return subprocess.CompletedProcess(
            arguments, process.exitcode, output.read_text(), errors.read_text()
        )
