"""Runs `sidework` in forks of one process that has imported it, which is most of what a start costs."""

import multiprocessing.forkserver
import os

from tenant_app import cli

_FORKS = multiprocessing.get_context("forkserver")


def begin_loading():
    _FORKS.set_forkserver_preload(["tenant_app.cli.process_commands"])
    multiprocessing.forkserver.ensure_running()


def _run(arguments, environment, log):
    os.environ.update(environment)
    with log.open("a") as output:
        for standard in (1, 2):
            os.dup2(output.fileno(), standard)
    cli.main(arguments)


def sidework(arguments, environment, log):
    log.touch()
    process = _FORKS.Process(target=_run, args=(arguments, environment, log))
    process.start()
    return process
