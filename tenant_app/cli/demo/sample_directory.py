"""Adds the demo's contacts, suppliers, products and shifts to the directory."""

import datetime as dt
from typing import Any

from tenant_app.core.db import scope
from tenant_app.core.db.database import now
from tenant_app.directory import people, tables
from tenant_app.directory.record_editor import RecordEditor
from tenant_app.operations.shifts import shift_claims
from tenant_app.organizations.tenants.access import Access

_FOR_ALL = (
    ("Emergency services", "911", "emergency", ""),
    ("Poison Control", "1 800 222 1222", "emergency", "Open day and night."),
    ("Head office", "415 555 0100", "management", ""),
)
_CONTACTS = (
    ("Market Street Urgent Care", "415 555 0142", "hospital", "Burns and cuts. Open 8 to 8."),
    ("Bayview General Hospital", "415 555 0177", "hospital", "Emergency room."),
    ("Manager on duty", "415 555 0111", "management", ""),
    ("Polar Refrigeration", "415 555 0163", "vendor", "Walk-in and ice machine."),
)
_SUPPLIERS = (
    ("Green Valley Produce", "Fruit and vegetables", "Rosa Lim", "415 555 0181", "orders@produce.example"),
    ("Pier Nine Seafood", "Fish and shellfish", "Tom Okafor", "415 555 0129", "orders@seafood.example"),
)
_PRODUCTS = (
    ("Fish tacos", "menu_item", 16, 4.8, ["egg", "fish", "wheat"]),
    ("Tortilla soup", "menu_item", 9, 1.9, ["milk"]),
    ("Mole poblano", "recipe", None, 3.2, ["tree_nuts", "peanuts", "sesame"]),
    ("Horchata", "drink", 5, 0.7, ["milk", "tree_nuts"]),
)
_SHIFTS = (("09:00", "15:00", "prep", 2), ("16:00", "23:30", "line", 3), ("18:00", "01:00", "bar", 1))


def _add(access: Access, table: tables.Table, keys: str, rows: Any, **more: object) -> list[Any]:
    """Save rows to a table as this user, and return the records.

    `keys` names the columns, with spaces between.
    """
    editor = RecordEditor.of(access, table)
    with scope.within(actor_id=access.user.id):
        typed = (dict(zip(keys.split(), row, strict=True)) | more for row in rows)
        return [editor.save(None, editor.read(values, ("en",))).record for values in typed]


def seed_head_office(owner: Access) -> None:
    """Add the contacts and products that every location shares."""
    _add(owner, tables.CONTACTS, "name phone category notes", _FOR_ALL, everywhere=True)
    _add(owner, tables.PRODUCTS, "name kind price cost allergens", _PRODUCTS, everywhere=True)


def seed_location(manager: Access, crew: Access, cook: Access) -> None:
    """Add a location's contacts, suppliers and shifts, with one approved claim on a shift and one pending."""
    _add(manager, tables.CONTACTS, "name phone category notes", _CONTACTS)
    _add(manager, tables.SUPPLIERS, "name category contact_name phone email", _SUPPLIERS)
    days = [manager.workspace.local(now()).date() + dt.timedelta(days=ahead) for ahead in (1, 2, 3)]
    slots = _add(
        manager,
        tables.TIME_SLOTS,
        "day starts ends station places",
        [(str(day), *shift) for day in days for shift in _SHIFTS],
    )
    for member, job, tags in (
        (crew, "Line cook", ["food_handler", "spanish"]),
        (cook, "Bartender", ["alcohol_service"]),
    ):
        RecordEditor.of(manager, tables.PEOPLE).save(people.own_record(member), {"job": job, "tags": tags})
    with scope.within(actor_id=manager.user.id):
        shift_claims.decide(manager, shift_claims.claim(crew, slots[1].id).id, approve=True)
    with scope.within(actor_id=cook.user.id):
        shift_claims.claim(cook, slots[2].id)
