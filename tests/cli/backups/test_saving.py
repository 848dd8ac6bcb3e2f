import hashlib
import os
import signal
import stat
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import boto3
import psycopg
import pytest
from moto.server import ThreadedMotoServer

from tenant_app.cli.backups import backup_writer, sql_dump, stored_files
from tenant_app.core.db import migrator
from tests.cli.backups import sample
from tests.support import services
from tests.support.backups import INTACT, members, verdicts


def meanwhile(monkeypatch, owner, name, deeds):
    """Do each deed just before the call of that number."""
    function, calls = getattr(owner, name), []

    def call(*arguments):
        calls.append(name)
        if deed := deeds.pop(len(calls), None):
            with ThreadPoolExecutor() as elsewhere:
                elsewhere.submit(deed).result()
        return function(*arguments)

    monkeypatch.setattr(owner, name, call)
    return deeds


def delete(world, sent):
    """Its rows, and then its files."""
    [(photo,)] = world.sql("DELETE FROM attachments WHERE submission_id = %s RETURNING id::text", sent.id)
    world.sql("DELETE FROM submissions WHERE id = %s", sent.id)
    for file in (one for one in world.files() if one.stem == photo):
        file.unlink()


def test_the_tar_is_private_and_holds_the_database_the_files_and_their_checksums(original):
    contents = members(original.tar)
    listed = contents.pop("SHA256SUMS").decode().splitlines()
    assert stat.S_IMODE(original.tar.stat().st_mode) == 0o600
    assert contents.keys() == {"database.sql", "secret_key", *(f"files/{k}" for k in original.install.files)}
    assert listed == [f"{hashlib.sha256(one).hexdigest()}  {name}" for name, one in contents.items()]
    assert "and 3 files" in original.said


def test_it_replaces_a_file_only_when_told_to_and_only_with_a_whole_one(original, tmp_path, monkeypatch):
    (tar := tmp_path / "backup.tar").write_text("last night's")
    assert "--force" in original.install.refuses("backup", tar)
    assert "no folder" in original.install.refuses("backup", tmp_path / "nowhere/backup.tar")

    with monkeypatch.context() as patch:
        patch.setattr(sql_dump, "write", lambda *_: signal.raise_signal(signal.SIGTERM))
        original.install.run("backup", tar, "--force", status=1)
    assert (list(tmp_path.iterdir()), tar.read_text()) == ([tar], "last night's")

    original.install.run("backup", tar, "--force")
    assert members(tar) == members(original.tar)

    meanwhile(monkeypatch, sql_dump, "write", {1: lambda: (tmp_path / "raced.tar").write_text("another's")})
    assert "exists already" in original.install.refuses("backup", tmp_path / "raced.tar")


def test_a_database_that_was_never_migrated_is_refused(install, tmp_path):
    assert "nothing to back up" in install().refuses("backup", tmp_path / "backup.tar")
    assert not list(tmp_path.glob("*.tar*"))


def test_rows_and_files_are_those_of_one_moment(original, copy, install, tmp_path, monkeypatch):
    world, moment = copy.world(), []
    gone_before, gone_after = (sample.sign(world, original.form) for _ in range(2))

    def before_the_snapshot():
        delete(world, gone_before)
        sample.sign(world, original.form)
        moment.append(copy.everything)

    def after_it():
        delete(world, gone_after)
        sample.sign(world, original.form)

    waiting = [
        meanwhile(monkeypatch, backup_writer, "_snapshot", {2: before_the_snapshot}),
        meanwhile(monkeypatch, stored_files, "listing", {3: after_it}),
        meanwhile(
            monkeypatch, sql_dump, "_name_and_columns", {20: lambda: sample.sign(world, original.form)}
        ),
    ]
    copy.run("backup", tar := tmp_path / "busy.tar")
    assert not any(waiting)

    (target := install()).run("restore", tar)
    rows, files, _ = target.everything
    del rows["sequences"], moment[0][0]["sequences"]  # These belong to no snapshot, and only go up.
    assert (rows, files) == moment[0][:2]
    assert verdicts(target.world()) == [INTACT] * 3


def test_a_file_that_comes_and_goes_around_the_snapshot_brings_a_new_one(
    original, copy, install, tmp_path, monkeypatch
):
    world, brief = copy.world(), []
    meanwhile(
        monkeypatch, backup_writer, "_snapshot", {2: lambda: brief.append(sample.sign(world, original.form))}
    )
    meanwhile(monkeypatch, stored_files, "listing", {3: lambda: delete(world, brief.pop())})
    said = copy.run("backup", tar := tmp_path / "busy.tar")
    assert "Warning" not in said
    (target := install()).run("restore", tar)
    assert target.everything == copy.everything


def test_a_lost_file_is_named_by_the_backup_and_by_the_restore(copy, install, tmp_path):
    [lost] = [key for key in copy.files if "/attachments/" in key]
    (copy.path / "files" / lost).unlink()
    assert lost in copy.run("backup", tar := tmp_path / "short.tar", status=3)
    assert lost in (target := install()).run("restore", tar)
    assert target.everything == copy.everything


def test_from_the_wrong_folder_it_warns_and_makes_up_no_key(original, install, tmp_path):
    elsewhere = install(original.install.url)
    assert "No secret key was found" in elsewhere.run("backup", tar := tmp_path / "bare.tar", status=3)
    assert not (elsewhere.path / "secret_key").exists()
    assert "does not say what its secret key was" in install().run("restore", tar)


def test_it_waits_for_a_migration_and_sees_what_that_did(copy, tmp_path, monkeypatch):
    with psycopg.connect(copy.url) as migration:
        migration.execute(f"SELECT pg_advisory_xact_lock({migrator.LOCK})")
        migration.execute("ALTER TABLE users ADD COLUMN shoe_size int DEFAULT 42")
        monkeypatch.setattr(backup_writer, "time", SimpleNamespace(sleep=lambda _: migration.commit()))
        copy.run("backup", tar := tmp_path / "backup.tar")
    assert b"shoe_size) FROM stdin" in members(tar)["database.sql"]


@pytest.fixture
def bucket():
    """Its settings, and a client."""
    server = ThreadedMotoServer("127.0.0.1", port := services.free_port(), verbose=False)
    server.start()
    named = {"NAME": f"b{port}", "ENDPOINT": f"http://127.0.0.1:{port}", "ACCESS_KEY": "a", "SECRET_KEY": "b"}
    client = boto3.client(
        "s3", "us-east-1", endpoint_url=named["ENDPOINT"], aws_access_key_id="a", aws_secret_access_key="b"
    )
    client.create_bucket(Bucket=named["NAME"])
    yield {f"SIDEWORK_BUCKET__{name}": value for name, value in named.items()}
    server.stop()


def test_files_go_from_a_folder_to_a_bucket_and_back(copy, install, bucket, tmp_path):
    (copy.path / "files" / min(copy.files)).with_name("large año").write_bytes(os.urandom(11 << 20))
    copy.run("backup", tmp_path / "folder.tar")
    (in_bucket := install(**bucket)).run("restore", tmp_path / "folder.tar")
    in_bucket.run("backup", tmp_path / "bucket.tar")
    (target := install()).run("restore", tmp_path / "bucket.tar")
    assert target.everything == copy.everything
    assert (in_bucket.files, verdicts(in_bucket.world())) == ({}, [INTACT])

    wrong = {"SIDEWORK_BUCKET__NAME": "no-such-bucket"}
    assert in_bucket.refuses("backup", tmp_path / "none.tar", **wrong).endswith("No backup was written.")


def test_neither_a_large_file_nor_a_large_table_is_held_in_memory(copy, install, tmp_path):
    size, target = 96 << 20, install()
    with (copy.path / "files" / min(copy.files)).with_name("large").open("wb") as file:
        file.truncate(size)
    copy.sql(
        "INSERT INTO outbox (tenant_id, listener, payload, failures) "
        "SELECT id, repeat('x', 1 << 20), '{}', 0 FROM tenants, generate_series(1, 48)"
    )
    tracemalloc.start()
    try:
        copy.run("backup", tar := tmp_path / "large.tar")
        target.run("restore", tar)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert tar.stat().st_size > 2 * size
    assert peak < size / 2
    for file in (tar, *tmp_path.rglob("large")):
        file.unlink()


@pytest.mark.parametrize("options", [(), ("--force",)])
def test_a_pipe_is_never_replaced_by_the_backup(original, tmp_path, options):
    os.mkfifo(pipe := tmp_path / "pipe")
    assert "is not a plain file" in original.install.refuses("backup", pipe, *options)
    assert pipe.is_fifo()
