"""Manages the data folder, which holds the secret key, the stored files and the embedded servers' data.

One process at a time holds the folder's lock and runs its servers. It writes `running.json`, from which other
commands learn how to connect. What Sidework creates in the folder is private, and an existing folder keeps
its own permissions.
"""

import fcntl
import json
import os
import re
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import platformdirs

from tenant_app.core.embedded.errors import CannotStart

# A socket's path holds about 104 bytes, and the servers add up to 30 to the folder's.
_FIT_FOR_SOCKETS = re.compile(r"[\w./-]{1,70}", re.ASCII)


def default_path(*, demo: bool) -> Path:
    """Return where the data folder is when the operator names none."""
    name = "sidework-demo" if demo else "sidework"
    return Path("/var/lib", name) if os.geteuid() == 0 else platformdirs.user_data_path(name)


@dataclass(frozen=True)
class DataFolder:
    """The folder of one installation."""

    path: Path

    @classmethod
    def create(cls, path: Path) -> Self:
        """Return the folder at this path, made if need be.

        Raise `CannotStart` if this user cannot write there.
        """
        path = path.expanduser().resolve()
        try:
            path.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise CannotStart(f"Cannot use {path} as the data folder: {error.strerror}.") from None
        if not os.access(path, os.R_OK | os.W_OK | os.X_OK):
            raise CannotStart(f"Cannot use {path} as the data folder: this user may not write to it.")
        return cls(path)

    def private(self, name: str) -> Path:
        """Return a subfolder that only its owner can open, and create it if need be."""
        (self.path / name).mkdir(mode=0o700, exist_ok=True)
        return self.path / name

    def secret_key(self) -> str:
        """Return the folder's secret key, and generate it the first time."""
        file = self._key_file
        if not file.exists():
            with tempfile.NamedTemporaryFile("w", dir=self.path) as fresh:
                fresh.write(secrets.token_urlsafe(48))
                fresh.flush()
                # A link fails if the file exists, so only one of several first starts wins.
                with suppress(FileExistsError):
                    os.link(fresh.name, file)
        return file.read_text().strip()

    def stored_secret_key(self) -> str | None:
        """Return the folder's secret key, or None if it has none yet."""
        return self.secret_key() if self._key_file.exists() else None

    @contextmanager
    def changing_secret_key(self, key: str) -> Iterator[None]:
        """Replace the secret key, and put the earlier one back if the block fails.

        The earlier key is kept in a file, in case other data was encrypted under it. A running `serve` learns
        of the new key through `running.json`.
        """
        earlier = self.stored_secret_key()
        kept = self.path / f"secret_key.replaced-{secrets.token_hex(4)}"
        if earlier:
            self._write(kept, earlier)
        self._write(self._key_file, key)
        try:
            yield
        except BaseException:
            if earlier:
                kept.replace(self._key_file)
            else:
                self._key_file.unlink()
            raise
        if facts := self.announced():
            self._write(self._announcement_file, json.dumps(facts | {"secret_key": key}))

    @contextmanager
    def lock(self) -> Iterator[bool]:
        """Try to take the folder for the block, and yield whether this process holds it.

        The system frees the lock however its holder ends.
        """
        descriptor = os.open(self.path / "lock", os.O_RDWR | os.O_CREAT, 0o600)
        try:
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                held = False
            else:
                held = True
                # A holder that was killed has left its announcement behind.
                self._announcement_file.unlink(missing_ok=True)
            yield held
        finally:
            os.close(descriptor)

    @contextmanager
    def announcing(self, facts: dict[str, object]) -> Iterator[None]:
        """Tell other commands how to reach what the folder's holder is running."""
        self._write(self._announcement_file, json.dumps(facts))
        try:
            yield
        finally:
            self._announcement_file.unlink(missing_ok=True)

    def announced(self) -> dict[str, object] | None:
        """Return what the folder's holder has announced, or None if there is no announcement."""
        try:
            return dict(json.loads(self._announcement_file.read_text()))
        except FileNotFoundError:
            return None

    @contextmanager
    def short_path(self) -> Iterator[Path]:
        """Yield a path to the folder that is short and plain enough for sockets, by a symlink if need be."""
        if _FIT_FOR_SOCKETS.fullmatch(str(self.path)):
            yield self.path
            return
        with tempfile.TemporaryDirectory(prefix="sidework-", dir="/tmp") as holder:
            Path(holder, "data").symlink_to(self.path)
            yield Path(holder, "data")

    def _write(self, file: Path, text: str) -> None:
        """Write a private file atomically."""
        with tempfile.NamedTemporaryFile("w", dir=self.path, delete=False) as fresh:
            fresh.write(text)
            fresh.flush()
            os.fsync(fresh.fileno())
        Path(fresh.name).replace(file)

    @property
    def _key_file(self) -> Path:
        return self.path / "secret_key"

    @property
    def _announcement_file(self) -> Path:
        return self.path / "running.json"
