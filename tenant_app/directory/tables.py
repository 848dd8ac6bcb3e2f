"""The registry of the directory's tables. Its screen, API and imports reach these and no others."""

import datetime as dt
import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from tenant_app.core import language
from tenant_app.core.access import MANAGERS, Permission, Role
from tenant_app.core.database import db
from tenant_app.definition import numbers
from tenant_app.definition.fields.moments import Time
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Text, pick
from tenant_app.directory import columns, slots
from tenant_app.directory.models import Contact, Listed, Person, PersonTag, Product, Supplier, TimeSlot
from tenant_app.spreadsheets.columns import Column
from tenant_app.tenants import capabilities
from tenant_app.trash import trash

Values = dict[str, Any]
"""By column, as answers are stored. None is empty."""


@dataclass(frozen=True)
class Table:
    model: type[Listed]
    rights: capabilities.Kind
    one: Message
    summary: Message
    icon: str
    parameter: str
    """What addresses call a record's id."""
    listed: tuple[str, ...]
    """The columns that its list starts with. It is sorted by the first."""
    identities: tuple[tuple[str, ...], ...]
    """The columns by which an imported row is a record that exists, the surest first."""
    title: Callable[[Any], Text] = lambda record: record.name

    @property
    def name(self) -> str:
        return str(self.model.__tablename__)

    @property
    def label(self) -> Message:
        return self.rights.label

    @property
    def columns(self) -> tuple[Column, ...]:
        return columns.OF_TABLE[self.name]

    def permission(self, verb: capabilities.Verb) -> Permission:
        return self.rights.permissions[verb]

    def column(self, key: str) -> sa.Column[Any]:
        column: sa.Column[Any] = self.model.__table__.c[key]  # type: ignore[assignment]
        return column

    def seen_from(self, workspace_id: uuid.UUID) -> sa.Select[Any]:
        return sa.select(self.model).where(self.model.seen_from(workspace_id))

    def find(self, workspace_id: uuid.UUID, record_id: uuid.UUID) -> Any:
        return db.session.scalar(self.seen_from(workspace_id).filter_by(id=record_id))

    def get(self, record: Listed, key: str) -> Any:
        match value := getattr(record, key):
            case bool():
                return value
            case dt.time():
                return Time(key=key, label="").normalize(value.isoformat("seconds"))
            case dt.date() | uuid.UUID():
                return str(value)
            case int() | float():
                return numbers.exact(value)
        return value or None

    def put(self, record: Listed, values: Mapping[str, Any]) -> None:
        for key, value in values.items():
            setattr(record, key, self.stored(key, value))

    def stored(self, key: str, value: Any) -> Any:
        kind = self.column(key).type.python_type
        if value is None:
            return kind() if kind in (str, list, bool) else None
        return kind.fromisoformat(value) if kind in (dt.date, dt.time) else kind(value)


TABLES: dict[str, Table] = {}


def register(table: Table) -> Table:
    TABLES[table.name] = table
    capabilities.register("directory", table.rights)
    trash.register(trash.Kind(table.model, table.one, table.icon, table.permission("delete"), table.title))
    return table


class _Worded(Message):
    """A column's label, where a message is expected."""

    __slots__ = ("text",)

    def __init__(self, text: Text) -> None:
        super().__init__(pick(text))
        self.text = text

    def __str__(self) -> str:
        return pick(self.text, language.wanted())


def _rights(name: str, label: Message, readers: frozenset[Role] = MANAGERS) -> capabilities.Kind:
    """A role can be kept from any column that a record can do without."""
    read = Permission(f"{name}.read", readers, only_reads=True)
    create, update, delete = (
        Permission(f"{name}.{verb}", MANAGERS, needs=read) for verb in ("create", "manage", "delete")
    )
    asked = (one.question for one in (*columns.OF_TABLE[name], *([columns.USER] if name == "people" else ())))
    fields = {one.key: _Worded(one.label) for one in asked if not one.required}
    return capabilities.Kind(name, label, create, read, update, delete, fields=fields)


_BY_REACH = (("name", "email", "phone"), ("name", "email"), ("name", "phone"), ("name",))

PEOPLE = register(
    Table(
        Person,
        _rights("people", Message("People")),
        Message("Person"),
        Message("Those whom a form can name or be about. They need not be able to sign in."),
        "user",
        "person_id",
        ("name", "email", "phone", "job", "tags"),
        (("name", "email"), ("email",), ("name", "phone"), ("name",)),
    )
)
CONTACTS = register(
    Table(
        Contact,
        _rights("contacts", Message("Contacts"), frozenset(Role)),
        Message("Contact"),
        Message("Whom to call: hospitals, emergency numbers, management and vendors."),
        "phone-call",
        "contact_id",
        ("name", "phone", "category", "notes"),
        _BY_REACH,
    )
)
SUPPLIERS = register(
    Table(
        Supplier,
        _rights("suppliers", Message("Suppliers")),
        Message("Supplier"),
        Message("Those you buy from or book. A form can be about one, and be sent to them."),
        "truck",
        "supplier_id",
        ("name", "category", "contact_name", "phone", "email"),
        _BY_REACH,
    )
)
PRODUCTS = register(
    Table(
        Product,
        _rights("products", Message("Products"), frozenset(Role)),
        Message("Product"),
        Message("Menu items, recipes and drinks, with their allergens."),
        "utensils",
        "product_id",
        ("name", "kind", "allergens", "price"),
        (("code",), ("name", "kind", "category"), ("name", "kind"), ("name",)),
    )
)
TIME_SLOTS = register(
    Table(
        TimeSlot,
        _rights("time_slots", Message("Time slots")),
        Message("Time slot"),
        Message("Shifts that people can claim."),
        "calendar-range",
        "slot_id",
        ("day", "starts", "ends", "station", "places"),
        (("day", "starts", "ends", "station"), ("day", "starts", "station")),
        slots.title,
    )
)
TAGS = register(
    Table(
        PersonTag,
        _rights("person_tags", Message("Tags for people")),
        Message("Tag for people"),
        Message("Your own certificates, languages and skills, beside those that come with Sidework."),
        "tags",
        "person_tag_id",
        ("name", "spanish", "kind"),
        (("name",),),
    )
)
SUBJECTS = {"person": PEOPLE, "supplier": SUPPLIERS}
