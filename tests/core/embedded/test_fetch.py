"""What `bin/fetch-servers` does, with stand-ins for the package managers."""

import os
import time

import pytest

from tenant_app.core.embedded import fetch, postgres, valkey
from tests.support.machines import bare_machine, install

POSTGRES = "echo 'postgres (PostgreSQL) 16.9'"


@pytest.fixture
def machine(monkeypatch):
    umask = os.umask(0o022)
    with bare_machine(monkeypatch) as folder:
        install(folder / "conda-forge/bin/postgres", POSTGRES)
        install(folder / "conda-forge/bin/initdb", "")
        install(folder / "conda-forge/bin/valkey-server", "echo 'Valkey server v=9.1.0'")
        (folder / "calls").touch()
        yield folder
    os.umask(umask)


def tool(machine, name, script):
    """Installs a package manager that notes each call."""
    install(machine / "bin" / name, f'PATH={os.defpath}\necho {name} "$@" >>{machine}/calls\n{script}')


def working_conda(machine):
    tool(machine, "micromamba", f'cp -R {machine}/conda-forge "$5"')


def calls(machine):
    return (machine / "calls").read_text().splitlines()


def test_only_what_is_missing_is_fetched_and_only_once(machine, capsys):
    install(machine / "bin/postgres", POSTGRES)
    install(machine / "bin/initdb", "")
    working_conda(machine)
    fetch.main()
    assert str(valkey.installed()) == f"Valkey 9.1.0 from {machine}/cache/servers/bin/valkey-server"
    [call] = calls(machine)
    assert call.endswith("--override-channels --channel conda-forge valkey-server")
    assert "Fetching Valkey" in capsys.readouterr().err

    fetch.main()
    assert (calls(machine), capsys.readouterr().err) == ([call], "")


def test_the_databases_user_can_run_what_was_fetched_under_a_strict_umask(machine):
    working_conda(machine)
    os.umask(0o077)
    fetch.main()
    assert postgres.installed().path == machine / "cache/servers/postgresql/bin/postgres"


def test_debians_packages_are_unpacked_when_conda_fails(machine):
    tool(machine, "micromamba", "exit 1")
    install(machine / "debs/postgresql/usr/lib/postgresql/16/bin/postgres", POSTGRES)
    install(machine / "debs/postgresql/usr/lib/postgresql/16/bin/initdb", "")
    install(machine / "debs/redis-server/usr/bin/redis-server", "echo 'Redis server v=7.0.15'")
    apt = f"""case $1 in
        install) [ -d {machine}/debs/$4 ] && echo "Inst $4 (1.0 Debian)" ;;
        download) touch $3.deb ;;
    esac"""
    tool(machine, "apt-get", apt)
    tool(machine, "dpkg-deb", f'cp -R {machine}/debs/$(basename "$2" .deb) "$3"')
    fetch.main()
    assert str(postgres.installed()) == f"PostgreSQL 16.9 from {machine}/cache/servers/bin/postgres"
    assert str(valkey.installed()) == f"Redis 7.0.15 from {machine}/cache/servers/bin/redis-server"
    assert all("--simulate" in call for call in calls(machine) if call.startswith("apt-get install"))


def test_with_no_network_it_leaves_nothing_half_done_and_waits_before_it_tries_again(machine, capsys):
    tool(machine, "micromamba", f'cp -R {machine}/conda-forge "$5"; echo "no network"; exit 1')
    fetch.main()
    assert (postgres.installed(), valkey.installed()) == (None, None)
    assert capsys.readouterr().err.count("could not be fetched") == 2
    failure = machine / "cache/servers/valkey.failed"
    assert "no network" in failure.read_text()

    working_conda(machine)
    fetch.main()
    assert len(calls(machine)) == 2

    os.utime(failure, (long_ago := time.time() - fetch.RETRY_SECONDS - 1, long_ago))
    fetch.main()
    assert valkey.installed().version == "9.1.0"
    assert not failure.exists()


def test_a_cache_that_cannot_be_written_is_reported_and_not_raised(machine, capsys):
    (machine / "cache").touch()
    fetch.main()
    assert capsys.readouterr().err.count("could not be fetched") == 2
