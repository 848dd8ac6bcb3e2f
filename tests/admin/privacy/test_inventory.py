from tenant_app.core import data_inventory
from tests.support.clients import data_of
from tests.support.pdfs import pdf_of, pdf_text
from tests.support.world import NOTE, definition, field


def test_every_table_is_registered_or_declared_free_of_personal_data(world):
    tables = {name for [name] in world.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")}
    assert tables - {"alembic_version"} == data_inventory.DECLARATIONS.keys()


def test_no_table_is_called_free_that_points_at_a_person_or_a_submission(app):
    free = [one.table for one in data_inventory.declarations() if one.is_free]
    assert len(free) > 10
    pointing = {
        table.name
        for table in free
        for key in table.foreign_keys
        if key.column.table.name in ("users", "people", "submissions")
    }
    assert pointing == set()


def test_every_secret_column_exists_and_every_column_that_sounds_like_one_is_secret(app):
    for holding in data_inventory.declarations():
        assert {*holding.secret} <= {*holding.table.c.keys()}
    sounding = {
        f"{one.table.name}.{name}"
        for one in data_inventory.declarations()
        for name in {*one.table.c.keys()} - {*one.secret}
        if any(word in name for word in ("token", "secret", "sealed")) and not one.is_derived
    }
    assert sounding == {"widgets.token"}  # It is in the page of whoever embeds it.


def test_admins_see_every_personal_field_with_its_forms_period(world):
    home, phone = field("home", pii=True), field("phone", "phone", pii=True)
    form = world.form(home, phone, NOTE, title="Injury")
    form.republish(world.owner, definition(phone, NOTE, title="Injury", retention_days=730))
    world.form(home, title="Applicants", place=world.airport, retention_days=30, after_retention="delete")
    world.form(home, title="Forever", place=world.head_office)
    world.form(NOTE, title="Nothing personal")
    page = world.owner.pages.read(f"{world.head_office.url}/privacy")
    assert "Applicants Airport Deleted after 30 days Home" in page
    assert "Injury Downtown Anonymized after 2 years Phone · Home (no longer asked)" in page
    assert "Forever Head office Kept forever" in page
    assert "Nothing personal" not in page
    assert "Drafts that nobody has touched After 90 days" in page
    at_the_airport = world.neighbor.pages.read(f"{world.airport.url}/privacy")
    assert ("Applicants" in at_the_airport, "Forever" in at_the_airport, "Injury" in at_the_airport) == (
        True,
        True,
        False,
    )


def marked(person, url):
    return [
        " ".join(one.getparent().text_content().split())
        for one in person.pages.html(url).find_class("personal")
    ]


def test_a_personal_field_is_marked_wherever_it_is_shown_in_earlier_versions_too(world):
    hurt = field("hurt", "radio", options=["Hand", "Foot"], help="Which part?")
    form = world.form(hurt, NOTE)
    sent = form.send(world.crew, {"hurt": "Hand", "note": "Knife"})
    data_of(sent.post(world.manager, "revisions", values={"hurt": "Foot", "note": "Tray"}))
    assert marked(world.manager, sent.url) == []
    form.republish(world.manager, definition(hurt | {"pii": True}, NOTE))
    assert marked(world.crew, form.fill) == ["Which part?"]
    assert marked(world.manager, sent.url) == ["Hurt", "Hurt :"]
    assert marked(world.manager, f"{form.url}/submissions?column=answer.hurt&column=answer.note") == [
        "Hurt",
        "Hurt",
    ]
    assert marked(world.owner, f"{world.downtown.url}/changes?kind=submissions") == ["Hurt : Hand Foot"]
    assert "Hurt (Personal data) Foot Note Tray" in pdf_text(
        pdf_of(world, world.manager, world.downtown, sent.id)
    )
    assert sent.read(world.manager)["personal"] == ["hurt"]


def test_it_is_marked_among_the_filters_and_in_charts(world):
    pay = field("pay", "number", label="Pay <b>", pii=True, filterable=True)
    form = world.form(pay, field("hours", "number", filterable=True), place=world.head_office)
    form.seen_from(world.downtown).send(world.crew, {"pay": 9, "hours": 4})
    assert marked(world.owner, f"{form.url}/submissions") == ["Pay <b> , from", "Pay <b> , up to"]
    for page in ("summary", "locations"):
        assert marked(world.owner, f"{form.url}/{page}") == ["Pay <b>"]
