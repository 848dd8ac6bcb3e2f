"""Moving between embedded and external databases, and between versions of PostgreSQL."""

import itertools
import re
import tempfile
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import psycopg
import pytest
import requests

from tenant_app.core.embedded import postgres
from tenant_app.core.embedded.data_folder import DataFolder
from tests.cli.backups import sample
from tests.support import forking
from tests.support.backups import INTACT, new_database, verdicts
from tests.support.pictures import photo
from tests.support.services import Serve, eventually


def sidework(*arguments):
    result = forking.run(*arguments)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


@contextmanager
def server(major):
    """The wheel has version 18. Any other must be the machine's."""
    if major != 18 and not Path(f"/usr/lib/postgresql/{major}/bin/initdb").exists():
        pytest.skip(f"PostgreSQL {major} is not installed")
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch).chmod(0o755)
        folder = DataFolder.create(Path(scratch, "data"))
        chosen = {"_INSTALL": postgres._INSTALL.with_name("pginstall18"), "_SHARED_COPIES": Path(scratch)}
        with (
            mock.patch.multiple(postgres, _MAJOR=major, **chosen),
            folder.short_path() as short,
            postgres.running(folder, short) as (url, _),
            psycopg.connect(url, autocommit=True) as admin,
        ):
            assert admin.info.server_version // 10_000 == major
            yield url, admin


@pytest.mark.parametrize("major", [15, 18])
def test_to_another_version_and_back_as_an_owner_who_is_no_superuser(original, install, tmp_path, major):
    with server(major) as (url, admin):
        admin.execute("CREATE ROLE plain LOGIN; CREATE ROLE reader LOGIN")
        external = install(new_database(url, owner="plain"))
        assert "CREATE ROLE sidework_app" in external.refuses("restore", original.tar)

        admin.execute("CREATE ROLE sidework_app; GRANT sidework_app TO plain, reader")
        external.run("restore", original.tar)
        admin.execute("ALTER ROLE plain SET DateStyle = 'SQL, DMY'")
        admin.execute("ALTER ROLE plain SET extra_float_digits = -15")
        external.run("backup", tar := tmp_path / "back.tar")

        external.sql("GRANT SELECT ON ALL TABLES IN SCHEMA public TO reader")
        reader = {"DATABASE_URL": external.url.replace("plain@", "reader@")}
        assert "row-level security" in external.refuses("backup", tmp_path / "partial.tar", **reader)

        admin.execute("ALTER ROLE plain RESET ALL")
        assert verdicts(external.world()) == [INTACT]
    (target := install()).run("restore", tar)
    assert target.everything == original.install.everything


def test_an_embedded_installation_is_restored_and_backed_up_while_it_serves(original, install, tmp_path):
    data, crew, owner = tmp_path / "served", requests.Session(), requests.Session()
    crew.cookies.set(original.cookie.key, original.cookie.value)
    owner.headers["Authorization"] = f"Bearer {original.token}"
    done, sent = threading.Event(), []

    def keep_sending(url):
        for count in itertools.takewhile(lambda _: not done.is_set(), itertools.count()):
            body = {"idempotency_key": uuid.uuid4().hex, "values": {"note": str(count)}, "submit": False}
            draft = owner.post(f"{url}{original.form.api}/submissions", json=body).json()["data"]["id"]
            address = f"{url}{original.form.place.api}/submissions/{draft}"
            owner.post(f"{address}/files/image", files={"file": photo()}).raise_for_status()
            signature = {"values": {"signature": {"name": "Owner"}}}
            owner.post(f"{address}/submit", json=signature).raise_for_status()
            sent.append(draft)
            done.wait(0.3)

    small = {"SIDEWORK_JOB_WORKERS": "1", "SIDEWORK_WEB_WORKERS": "1"}
    with (
        Serve(tmp_path / "log", "--data-dir", data, environment=small) as served,
        ThreadPoolExecutor() as pool,
    ):
        sidework("restore", original.tar, "--data-dir", data)
        eventually(lambda: "12 Elm St" in crew.get(served.url + original.signed.url).text)

        sending = pool.submit(keep_sending, served.url)
        try:
            eventually(lambda: sent or sending.done())
            earlier = set(sent)
            sidework("backup", tar := tmp_path / "busy.tar", "--data-dir", data)
        finally:
            done.set()
        sending.result()

    assert "Warning" not in (external := install()).run("restore", tar)
    assert earlier <= {str(one) for [one] in external.sql("SELECT id FROM submissions")}
    assert set(verdicts(external.world())) == {INTACT}


def test_the_two_commands_work_on_a_new_folder_with_nothing_running(original, install, tmp_path):
    said = sidework("restore", original.tar, "--data-dir", tmp_path / "new")
    assert re.match(r"Restored [\d,]+ rows and 3 files", said)
    sidework("backup", tar := tmp_path / "again.tar", "--data-dir", tmp_path / "new")
    (external := install()).run("restore", tar)
    assert external.everything == original.install.everything
    assert original.signed.read(external.world().owner)["values"]["note"] == sample.WORDS
