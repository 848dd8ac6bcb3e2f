"""How long `sidework serve` takes to be ready, and the memory that it holds when idle. Linux only."""

import os
import statistics
import tempfile
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import click
import psutil
import requests
from serving import Service, serving

PARTS = ("web", "worker", "scheduler", "postgres", "valkey-server")
IDLE_SHARE = 0.1
"""Of one core. Below it, every part has finished loading."""


def family(process: psutil.Process) -> list[psutil.Process]:
    return [process, *process.children(recursive=True)]


def processor_seconds(service: Service) -> float:
    """With that of the processes which have ended."""
    while True:
        try:
            return sum(sum(one.cpu_times()[:4]) for one in family(service.process))
        except psutil.NoSuchProcess:
            continue


def wait_for_idle(service: Service) -> float:
    """Returns the share of a core that it then uses."""
    for _ in range(60):
        before = processor_seconds(service)
        time.sleep(2)
        if (share := (processor_seconds(service) - before) / 2) < IDLE_SHARE:
            return share
    raise click.ClickException("It never became idle.")


def megabytes(service: Service) -> Counter[str]:
    """Proportional set sizes, in which a page that processes share counts once."""
    sizes = Counter({"serve": service.process.memory_full_info().pss})
    for name in PARTS:
        sizes[name] = sum(one.memory_full_info().pss for part in service.parts(name) for one in family(part))
    return Counter({name: round(size / 1e6) for name, size in sizes.items()})


def summary(figures: Sequence[float], digits: int) -> str:
    middle, least, most = (f"{one(figures):.{digits}f}" for one in (statistics.median, min, max))
    return f"{middle} ({least} to {most})"


@click.command()
@click.option("--runs", default=3, type=click.IntRange(1), show_default=True)
def main(runs: int) -> None:
    """Start on an empty folder and again on the same one, without and with the demo."""
    click.echo(f"{os.cpu_count()} cores, median and range of {runs}")
    for flags in ((), ("--demo",)):
        seconds: dict[str, list[float]] = {"first start": [], "restart": []}
        sizes, shares = [], []
        for _ in range(runs):
            with tempfile.TemporaryDirectory() as scratch:
                for start, times in seconds.items():
                    began = time.monotonic()
                    with serving(Path(scratch, "data"), Path(scratch, "log"), *flags) as service:
                        requests.get(f"{service.url}/readyz", timeout=10).raise_for_status()
                        times.append(time.monotonic() - began)
                        if start == "restart":
                            shares.append(100 * wait_for_idle(service))
                            sizes.append(megabytes(service))
        click.echo(" ".join(["sidework serve", *flags]))
        for start, times in seconds.items():
            click.echo(f"  {start}: ready in {summary(times, 1)} s")
        totals = [size.total() for size in sizes]
        click.echo(f"  idle: {summary(totals, 0)} MB, {summary(shares, 0)}% of a core")
        each = (f"{name} {statistics.median(size[name] for size in sizes):.0f}" for name in sizes[0])
        click.echo(f"  MB by part: {', '.join(each)}")


if __name__ == "__main__":
    main()
