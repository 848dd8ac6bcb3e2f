"""Write table rows and stored files into a ZIP export, a piece at a time to save memory."""

import io
import json
import uuid
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import sqlalchemy as sa

from tenant_app.core.data_inventory import TableDeclaration
from tenant_app.core.db.database import db, now
from tenant_app.core.files import tenant_files
from tenant_app.submissions.models import Attachment


def _plain(value: Any) -> str:
    return str(value.isoformat() if hasattr(value, "isoformat") else value)


def as_json(value: object, indent: int | None = None) -> str:
    return json.dumps(value, ensure_ascii=False, default=_plain, indent=indent)


def exportable_rows(
    holding: TableDeclaration, *conditions: sa.ColumnElement[bool], without: Iterable[str] = ()
) -> Iterator[dict[str, Any]]:
    """Yield a table's matching rows as dictionaries, without its secret columns or those in `without`.

    They are ordered by primary key, which does not reveal when an anonymous row was made.
    """
    left_out = {*holding.secret, *without, "tenant_id", "row_version"}
    columns = {column.name: column for column in (*holding.table.c, *holding.exported_as)}
    query = sa.select(*(column for name, column in columns.items() if name not in left_out)).where(
        *conditions
    )
    for row in db.session.execute(
        query.order_by(*holding.table.primary_key).execution_options(yield_per=500)
    ):
        yield row._asdict()


class ZipWriter:
    """Adds JSON and stored files to an open ZIP archive."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive

    def json(self, name: str, value: object) -> None:
        self.archive.writestr(name, as_json(value, 2))

    def listing(self, name: str, items: Iterable[Mapping[str, Any]]) -> None:
        """Add a JSON list with one item to a line. An empty list adds no file."""
        rest = iter(items)
        if (first := next(rest, None)) is None:
            return
        with io.TextIOWrapper(self.archive.open(name, "w", force_zip64=True), "utf-8") as text:
            text.write(f"[\n{as_json(first)}")
            text.writelines(f",\n{as_json(item)}" for item in rest)
            text.write("\n]\n")

    def stored_file(self, name: str, key: str) -> None:
        """Copy a file from the tenant's store, if it is there."""
        if stream := tenant_files().stream(key):
            # A `ZipInfo` is not compressed by default, which suits photos and PDFs: they are compressed
            # already.
            with self.archive.open(zipfile.ZipInfo(name, now().timetuple()[:6]), "w") as file:
                file.writelines(stream.chunks)

    def attachment(self, attachment_id: uuid.UUID | str, name: str) -> None:
        self.stored_file(f"files/{attachment_id}/{name}", Attachment(id=attachment_id).file_key)
