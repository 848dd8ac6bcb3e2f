"""The tar. Its last member lists the SHA-256 of all that belongs in it, as `sha256sum` does."""

import hashlib
import lzma
import os
import re
import tarfile
import tempfile
import time
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from tenant_app.backups.errors import Damaged, Refused

DATABASE, FILES, SECRET_KEY, SUMS = "database.sql", "files/", "secret_key", "SHA256SUMS"

_IN_MEMORY = 8 << 20
_SUM = re.compile(r"([0-9a-f]{64}) [ *](?:\./)?(.+)\n")
_UNREADABLE = (tarfile.TarError, EOFError, OSError, lzma.LZMAError, zlib.error)


def is_safe(name: str) -> bool:
    """Whether it stays inside the folder that it is put in, and can be listed on one line."""
    return name.isprintable() and "\\" not in name and not {"", ".", ".."} & set(name.split("/"))


class Writer:
    def __init__(self, tar: tarfile.TarFile, scratch: Path) -> None:
        self._tar, self._scratch = tar, scratch
        self._sums: dict[str, bytes] = {}
        folder = self._entry(FILES)
        folder.type, folder.mode = tarfile.DIRTYPE, 0o700
        tar.addfile(folder)

    @contextmanager
    def member(self, name: str) -> Iterator[IO[bytes]]:
        """Added if the block ends well. Of two with one name, the later counts."""
        # A tar gives each size first, so the content waits until it is whole.
        with tempfile.SpooledTemporaryFile(_IN_MEMORY, dir=str(self._scratch)) as content:
            yield content
            entry = self._entry(name)
            entry.size = content.tell()
            content.seek(0)
            self._sums[name] = _digest(content)
            content.seek(0)
            self._tar.addfile(entry, content)
        self._tar.members.clear()  # type: ignore[attr-defined]

    def withdraw(self, names: Iterable[str]) -> None:
        """They stay in the tar but off its list, so a restore passes them over."""
        for name in names:
            del self._sums[name]

    def finish(self) -> None:
        with self.member(SUMS) as listing:
            for name, digest in self._sums.items():
                listing.write(f"{digest.hex()}  {name}\n".encode())

    def _entry(self, name: str) -> tarfile.TarInfo:
        entry = tarfile.TarInfo(name)
        entry.mode, entry.mtime = 0o600, int(time.time())
        return entry


@contextmanager
def writing(path: Path, *, replace: bool) -> Iterator[Writer]:
    """The file is private, and appears only when it is whole and on the disk."""
    refuse_special(path)
    if not replace:
        refuse_existing(path)
    descriptor, name = tempfile.mkstemp(".partial", f".{path.name[:100]}.", path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            with tarfile.open(fileobj=file, mode="w", encoding="utf-8") as tar:
                yield (writer := Writer(tar, path.parent))
                writer.finish()
            file.flush()
            os.fsync(descriptor)
        if not replace:
            refuse_existing(path)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)


def refuse_special(path: Path) -> None:
    """A pipe or a device, such as /dev/stdout, would be replaced and not written to."""
    if path.exists() and not path.is_file():
        raise Refused(f"{path} is not a plain file: write the backup to one, and copy it from there.")


def refuse_existing(path: Path) -> None:
    refuse_special(path)
    if os.path.lexists(path):
        raise Refused(f"{path} exists already: choose another name, or add --force to replace it.")


class Reader:
    """A backup whose every member has been checked. Nothing is ever unpacked by its name."""

    def __init__(self, tar: tarfile.TarFile) -> None:
        self._tar = tar
        self._entries: dict[str, tarfile.TarInfo] = {}
        found = self._scan()
        if DATABASE not in found and not any(f"{one.name}/".startswith(FILES) for one in tar):
            raise Refused(f"This is not a Sidework backup: it has no {DATABASE}.")
        if SUMS not in found:
            raise Refused(f"The backup is cut short, or is not Sidework's: it has no {SUMS}.")
        listed = self._listed()
        for name, digest in listed.items():
            if name not in found:
                raise Damaged(f"{name} is missing")
            if digest != found[name]:
                raise Damaged(f"{name} does not match its checksum")
        if DATABASE not in listed:
            raise Damaged(f"{SUMS} does not list {DATABASE}")
        self.sums = {name: digest for name, digest in found.items() if name in listed}
        """In the tar's order, which is the quick one for reading."""

    def open(self, name: str) -> IO[bytes]:
        content = self._tar.extractfile(self._entries[name])
        assert content
        return content

    def _scan(self) -> dict[str, bytes]:
        found = {}
        for entry in self._tar:
            entry.name = entry.name.removeprefix("./")
            if entry.isdir() and (entry.name == "." or is_safe(entry.name)):
                continue
            if not entry.isfile() or not is_safe(entry.name):
                raise Refused(f"This is not a Sidework backup: {entry.name!r} is not a plain file inside it.")
            self._entries[entry.name] = entry
            found[entry.name] = _digest(self.open(entry.name))
        return found

    def _listed(self) -> dict[str, bytes]:
        listed = {}
        for line in self.open(SUMS):
            if not (found := _SUM.fullmatch(line.decode(errors="replace"))):
                raise Damaged(f"{SUMS} cannot be read")
            listed[found[2]] = bytes.fromhex(found[1])
        return listed


@contextmanager
def reading(path: Path) -> Iterator[Reader]:
    """It may have been compressed since, with gzip, bzip2 or xz."""
    with ExitStack() as stack:
        file = stack.enter_context(path.open("rb"))
        if not file.seekable():
            raise Refused("A backup is read twice, so it must be a file and not a pipe.")
        try:
            tar = stack.enter_context(tarfile.open(fileobj=file, encoding="utf-8"))
        except _UNREADABLE:
            raise Refused("This is not a Sidework backup: it cannot be read as a tar file.") from None
        try:
            reader = Reader(tar)
        except _UNREADABLE:
            raise Damaged("it is cut short, or a part of it cannot be read") from None
        yield reader


def _digest(content: IO[bytes]) -> bytes:
    digest = hashlib.sha256()
    while chunk := content.read(1 << 20):
        digest.update(chunk)
    return digest.digest()
