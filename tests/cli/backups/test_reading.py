"""Files that are not whole backups. Each is refused before a data folder is even made."""

import gzip
import io
import re
import subprocess
import tarfile

import pytest

from tenant_app.cli.backups import backup_restorer
from tenant_app.cli.backups.errors import BackupRefused
from tests.support.backups import members, pack


@pytest.fixture
def refusal(install):
    target = install()

    def restore(tar):
        line = target.refuses("restore", tar)
        assert line.endswith("Nothing was restored.")
        assert not target.path.exists()
        return line

    return restore


@pytest.mark.parametrize(
    "content", [b"", b"PK\x03\x04" + bytes(2000), gzip.compress(b"a,b\n" * 900)], ids=["empty", "zip", "gzip"]
)
def test_what_is_no_tar(refusal, tmp_path, content):
    (file := tmp_path / "backup.tar").write_bytes(content)
    assert "not a Sidework backup" in refusal(file)


def test_another_programs_tar(refusal, tmp_path):
    tar, theirs = (
        tmp_path / "backup.tar",
        {"database.sql": b"-- PostgreSQL database dump\nDROP TABLE users;\n"},
    )
    assert "has no database.sql" in refusal(pack(tar, {"menu.txt": b"soup"}))
    assert "has no SHA256SUMS" in refusal(pack(tar, theirs, sums=False))
    assert "did not write its database.sql" in refusal(pack(tar, theirs))


def test_a_backup_cut_at_any_place_or_with_any_member_changed(original, refusal, tmp_path):
    whole, file = original.tar.read_bytes(), tmp_path / "backup.tar"
    with tarfile.open(original.tar) as tar:
        entries = [one for one in tar if one.isfile()]
    for one in entries:
        for place in (one.offset, one.offset + 100, one.offset_data, one.offset_data + one.size - 1):
            flipped = whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :]
            for content in (whole[:place], flipped):
                file.write_bytes(content)
                with pytest.raises(BackupRefused, match=r"damaged|cut short"), backup_restorer.opened(file):
                    pass
    file.write_bytes(gzip.compress(whole)[:-5000])
    assert "cut short" in refusal(file)
    file.write_bytes(whole.replace(b"12 Elm St", b"13 Elm St"))
    assert "database.sql does not match its checksum" in refusal(file)


def test_a_member_that_is_gone_or_a_key_that_is_another(original, refusal, tmp_path):
    contents, tar = members(original.tar), tmp_path / "backup.tar"
    assert "secret_key is not the one" in refusal(pack(tar, contents | {"secret_key": b"x" * 64}))
    del contents[gone := next(iter(contents))]
    assert f"{gone} is missing" in refusal(pack(tar, contents, sums=False))


@pytest.mark.parametrize(
    "name", ["files/../../out", "{tmp}/out", "files//out", "files/a\\..\\out", "files/a\nb"]
)
def test_a_path_that_leads_elsewhere(original, refusal, tmp_path, name):
    contents = members(original.tar) | {name.format(tmp=tmp_path): b"x"}
    assert "not a plain file inside it" in refusal(pack(tmp_path / "backup.tar", contents))
    assert not list(tmp_path.rglob("out"))


@pytest.mark.parametrize("kind", [tarfile.SYMTYPE, tarfile.LNKTYPE, tarfile.FIFOTYPE])
def test_a_member_that_is_no_plain_file(original, refusal, tmp_path, kind):
    entry = tarfile.TarInfo("files/link")
    entry.type, entry.linkname = kind, "secret_key"
    with tarfile.open(pack(tar := tmp_path / "backup.tar", members(original.tar)), "a") as opened:
        opened.addfile(entry, io.BytesIO())
    assert "not a plain file inside it" in refusal(tar)


@pytest.mark.parametrize(
    ("pattern", "instead", "said"),
    [
        (rb"COPY users \(id,", b"COPY users (id) FROM PROGRAM 'true' --,", "users is not as its schema"),
        (rb"COPY nights .*?\\\.\n", b"", "lacks the table nights"),
        (rb"\\\.\n\nCREATE TABLE users.*", b"", "ends early"),
        (rb"CREATE SEQUENCE.*", b"", "ends early"),
    ],
)
def test_a_dump_that_was_edited_out_of_shape(original, install, tmp_path, pattern, instead, said):
    contents = members(original.tar)
    contents["database.sql"] = re.sub(pattern, instead, contents["database.sql"], count=1, flags=re.DOTALL)
    assert said in install().refuses("restore", pack(tmp_path / "backup.tar", contents))


def test_one_that_was_unpacked_and_packed_again_is_restored(original, install, tmp_path):
    (folder := tmp_path / "unpacked").mkdir()
    subprocess.run(["tar", "-xf", original.tar], cwd=folder, check=True)
    subprocess.run(["tar", "-czf", tar := tmp_path / "again.tar.gz", "."], cwd=folder, check=True)
    (target := install()).run("restore", tar)
    assert target.everything == original.install.everything
