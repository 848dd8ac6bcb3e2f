"""The forms that the extractor is tried on, and a short way to read a message into one."""

import datetime as dt
import json
import uuid
from pathlib import Path
from zoneinfo import ZoneInfo

import tenant_app
from tenant_app.definition import schema
from tenant_app.parsers.answer_extraction.engine_interface import ExtractionContext, LookupEntry
from tenant_app.parsers.answer_extraction.extractor import extract

NOW = dt.datetime(2026, 3, 11, 15, 10, tzinfo=ZoneInfo("America/Los_Angeles"))  # A Wednesday.
ME, LUIS, CLINIC, HOSPITAL = (str(uuid.UUID(int=n)) for n in range(1, 5))
ENTRIES = {
    "employee": {ME: LookupEntry(("Ana Torres",)), LUIS: LookupEntry(("Luis Vega",))},
    "taken_to": {
        CLINIC: LookupEntry(("Eastside Urgent Care",)),
        HOSPITAL: LookupEntry(("Mercy General Hospital",)),
    },
}


def form(title, instructions=None, **fields):
    """Each field is its type, its label and perhaps its other settings."""
    listed = [
        {"key": key, "type": kind, "label": label, **dict(*more)}
        for key, (kind, label, *more) in fields.items()
    ]
    return schema.parse({"format": 1, "title": title, "instructions": instructions, "fields": listed})


def situation(definition, **more):
    never = ("signature", "image", "file", "consent", "table", "calculated")
    keys = [key for key, question in definition.questions.items() if question.type not in never]
    return ExtractionContext(definition, **{"keys": keys, "now": NOW, "entries": ENTRIES, "me": ME, **more})


def read(definition, text, **more):
    return {key: one.value for key, one in extract(text, situation(definition, **more)).items()}


INJURY = schema.parse(
    json.loads((Path(tenant_app.__file__).parent / "library/starters/forms/employee-injury.json").read_text())
)
BOOKING = form(
    "Reserva",
    day=("date", "Fecha"),
    hour=("time", "Hora"),
    size=("number", "Personas"),
    first=("text", "Nombre"),
    last=("text", "Apellidos"),
)
INCIDENT = form("Incident", day=("date", "Date"), hour=("time", "Time"))
ROUND = form(
    "Kitchen log",
    walk=("temperature", "Walk-in cooler"),
    bar=("temperature", "Bar cooler"),
    freezer=("temperature", "Freezer", {"min": -40}),
    floors=("check", "Floors are clean"),
    restrooms=("check", "Restrooms are clean"),
    oil=("boolean", "Fryer oil changed?"),
    pests=("boolean", "Any signs of pests?"),
    allergens=("checkboxes", "Allergens", {"options": ["Peanuts", "Sesame", "Soy"]}),
    priority=("radio", "Priority", {"options": ["Low", "High"]}),
    phone=("phone", "Phone"),
    email=("email", "E-mail"),
)


EARLIER = {
    "day": "2026-03-11",
    "time": "14:30",
    "story": "I got burned.",
    "kind": "burn",
    "injury": "mano izquierda",
}
