"""The one store for files. Nothing serves from it directly: a view checks access, then reads."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

from tenant_app.core import scope
from tenant_app.core.settings import settings


@dataclass(frozen=True)
class FolderStore:
    """Keys are made by the application, such as `renders/<id>.pdf`, and never from a user's file name."""

    root: Path

    def write(self, key: str, content: bytes) -> None:
        target = self.root / key
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=target.parent, delete=False) as partial:
            partial.write(content)
        Path(partial.name).replace(target)

    def read(self, key: str) -> bytes | None:
        try:
            return (self.root / key).read_bytes()
        except FileNotFoundError:
            return None

    def delete(self, key: str) -> None:
        (self.root / key).unlink(missing_ok=True)


def tenant_files() -> FolderStore:
    """The files of the tenant in scope."""
    tenant_id = scope.current().tenant_id
    assert tenant_id, "files belong to a tenant"
    return FolderStore(settings().folder("files") / str(tenant_id))
