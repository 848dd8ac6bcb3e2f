"""A plug-in's types work wherever their classes say that they can, as the built-in ones do."""

import datetime as dt

import pytest

from tenant_app.builder import definition_edits
from tenant_app.definition import schema
from tenant_app.definition.fields import FIELD_TYPES
from tenant_app.definition.fields.numeric import NumericQuestion, Temperature
from tenant_app.definition.fields.person import PersonField
from tenant_app.definition.fields.text_inputs import Phone as PhoneField
from tenant_app.definition.messages import Message
from tenant_app.definition.quantities import regional_units
from tenant_app.parsers.answer_extraction.engine_interface import ExtractionContext
from tenant_app.parsers.answer_extraction.extractor import extract
from tests.support.builder import Builder
from tests.support.clients import data_of, html_of
from tests.support.exports import exported, sheet_rows, workbook
from tests.support.privacy import erase, hold
from tests.support.world import definition, field, fresh

BUILT_IN_COLUMNS = [
    *("text", "number", "temperature", "check", "boolean", "select", "date", "time", "datetime"),
    *("textarea", "email", "phone", "url", "rating", "radio"),
]


class Probe(Temperature):
    name = Message("Probe")
    type: str = "probe"


class Acidity(NumericQuestion):
    name = Message("Acidity")
    icon = "hash"
    can_be_column = True
    extracted_as = "number"
    type: str = "acidity"


class Mobile(PhoneField):
    name = Message("Mobile")
    can_be_column = False
    type: str = "mobile"


class Witness(PersonField):
    name = Message("Witness")
    type: str = "witness"


@pytest.fixture
def plug_in(monkeypatch):
    for kind in (Probe, Acidity, Mobile, Witness):
        monkeypatch.setitem(FIELD_TYPES, kind.model_fields["type"].default, kind)


def offered_columns(world):
    builder = Builder(world.manager, world.draft(fresh("table")))
    return html_of(builder.post("select?key=table")).xpath(
        "//select[@name='columns.item.type']/option/@value"
    )


def test_the_builder_offers_the_built_in_columns_in_their_order(world):
    assert offered_columns(world) == BUILT_IN_COLUMNS


def test_a_subclass_is_offered_after_its_parent_and_a_new_type_last(world, plug_in):
    assert offered_columns(world) == [*BUILT_IN_COLUMNS[:3], "probe", *BUILT_IN_COLUMNS[3:], "acidity"]


def test_a_plug_ins_columns_are_built_published_filled_and_exported(world, plug_in):
    form = world.draft(fresh("table"))
    builder = Builder(world.manager, form)
    builder.change("table", {"columns.item.type": "probe", "columns.quantity.type": "acidity"})
    builder.change("table", {"columns.item.label": "Core", "columns.item.pass.max": "41"})
    builder.change("table", {"columns.quantity.label": "pH", "columns.quantity.pass.max": "4.6"})
    reply = builder.change("table", {"columns.item.unit": "C"})
    assert html_of(reply).xpath("//select[@name='columns.item.unit']/option[@selected]/@value") == ["C"]
    assert [column["pass"] for column in builder.fields["table"]["columns"]] == [{"max": 5}, {"max": 4.6}]

    data_of(world.manager.api.post(f"{form.api}/publish", json={}))
    submission = form.submit(world.crew, {"table": [{"item": "50 F", "quantity": "4.2"}]})
    assert submission["values"]["table"] == [{"item": 10, "quantity": 4.2}]

    book = workbook(exported(world, world.manager, world.downtown, form, format="xlsx"))
    [row] = sheet_rows(book["Table"])
    assert (row["Core (°C)"], row["pH"]) == (10, 4.2)


def test_a_subclass_of_temperature_follows_the_organizations_scale(plug_in):
    document = definition(field("core", "probe", unit="F", max=212))
    [core] = regional_units.adapt_to_region(document, "C", "USD")["fields"]
    assert (core["unit"], core["max"]) == ("C", 100)
    assert definition_edits.new_field(schema.parse(document), "probe", "C").unit == "C"


def test_a_subclass_is_tied_to_the_same_columns_as_its_parent(world, plug_in):
    about = field("who", "person", subject=True)
    form = world.draft(about, field("cell", "mobile"))
    Builder(world.manager, form).change("cell", {"tie.to": "person.phone"})
    published = data_of(world.manager.api.post(f"{form.api}/publish", json={}))
    assert published["version"] == 1
    assert form.read(world.manager)["definition"]["fields"][1]["tie"]["to"] == "person.phone"


def test_the_extractor_reads_a_type_in_the_way_that_its_class_names(plug_in):
    log = schema.parse(definition(field("rice", "probe"), field("acidity", "acidity")))
    context = ExtractionContext(log, keys=list(log.questions), now=dt.datetime(2026, 3, 31, tzinfo=dt.UTC))
    proposals = extract("Rice 70 degrees, acidity 4.2", context)
    assert {key: proposal.value for key, proposal in proposals.items()} == {"rice": 70, "acidity": 4.2}


def test_someone_picked_by_a_subclass_of_person_stays_in_the_trash_to_be_erased(world, plug_in):
    record = world.person("Wanda Zed")
    hold(world, sent := world.form(field("saw", "witness")).send(world.manager, {"saw": record}))
    erase(world, record, "Wanda Zed")
    aged = "deleted_at = deleted_at - interval '91 days'"
    world.sql(f"UPDATE people SET {aged} WHERE tenant_id = %s", world.tenant_id)
    world.let_a_night_pass()
    world.owner.api.delete(f"{sent.api}/hold")
    erase(world, record, "Wanda Zed")
    assert world.tables_holding("Wanda") == set()
