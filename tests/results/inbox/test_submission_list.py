"""Finding submissions: filters, search, order and pages."""

import pytest

from tenant_app.core.authorization import Role
from tenant_app.core.db import pagination
from tenant_app.organizations.tenants import members
from tenant_app.organizations.tenants.access import access_of
from tenant_app.submissions.reading import answer_index, text_search
from tests.support.clients import data_of, html_of, text_of
from tests.support.world import NOTE, definition, field, fresh

TEMP = field("temp", "temperature", filterable=True, **{"pass": {"max": 41}})
UNIT = field("unit", "radio", filterable=True, options=["Walk-in", "Bar", "Annex"])


def notes(listed):
    return "".join(one["values"]["note"] for one in listed)


def rows_of(person, url):
    page = html_of(person.pages.get(url, follow_redirects=True))
    return [" ".join(row.text_content().split()) for row in page.xpath("//tbody/tr")]


@pytest.fixture
def form(world):
    return world.form(NOTE, TEMP, UNIT)


def test_a_workspace_lists_its_own_and_an_admin_at_head_office_lists_all(world, form):
    shared = world.form(place=world.head_office)
    form.submit(world.crew, {"note": "a"})
    shared.seen_from(world.downtown).submit(world.crew, {"note": "b"})
    shared.seen_from(world.airport).submit(world.neighbor, {"note": "c"})
    world.other.form().submit(world.other.crew, {"note": "d"})

    def listed(person, place, query=""):
        return notes(data_of(person.api.get(f"{place.api}/submissions?{query}")))

    assert listed(world.viewer, world.downtown) == "ba"
    assert listed(world.owner, world.head_office) == "cba"
    assert listed(world.owner, world.head_office, f"location={world.airport.id}") == "c"
    assert listed(world.viewer, world.downtown, f"location={world.airport.id}") == ""
    assert listed(world.viewer, world.downtown, f"form={shared.id}") == "b"
    assert listed(world.member(Role.MANAGER, world.head_office), world.head_office) == ""
    assert "Airport" in rows_of(world.owner, f"{world.head_office.url}/inbox")[0]


def test_it_filters_by_status_day_submitter_and_failure(world, form):
    first, second = form.send(world.crew, {"note": "a", "temp": 50}), form.send(world.manager, {"note": "b"})
    first.review(world.manager, "approved")
    world.sql(
        "UPDATE submissions SET submitted_at = '2026-03-03T09:00Z', business_day = '2026-03-02' "
        "WHERE id = %s",
        second.id,
    )
    expected = {
        "status=approved": "a",
        "status=unreviewed": "b",
        "status=rejected": "",
        "from=2026-03-02&to=2026-03-02": "b",
        "from=2026-03-03": "a",
        f"by={world.manager.id}": "b",
        "by=guest": "",
        "failed=true": "a",
    }
    assert {query: notes(form.submissions(world.viewer, query)) for query in expected} == expected


@pytest.mark.parametrize(
    "query", ["status=lost", "from=soon", "to=9999-01-01", "by=me", "sort=answer.note", "temp:equals=warm"]
)
def test_a_bad_address_says_so_and_keeps_the_controls(world, form, query):
    response = world.manager.pages.get(f"{form.url}/submissions?{query}")
    assert response.status_code == 422
    assert html_of(response).xpath("//details[@open]//select[@name='status']")


def test_each_filterable_field_has_controls_that_suit_its_type(world):
    kinds = ("text", "number", "date", "select", "boolean", "person")
    form = world.form(*(fresh(kind) | {"filterable": True} for kind in kinds))
    page = html_of(world.manager.pages.get(f"{form.url}/submissions"))
    assert {one.name: one.get("type", one.tag) for one in page.xpath("//*[contains(@name, ':')]")} == {
        "text:contains": "text",
        "number:at_least": "text",
        "number:at_most": "text",
        "date:at_least": "date",
        "date:at_most": "date",
        "select:equals": "select",
        "boolean:equals": "select",
        "person:equals": "select",
    }


@pytest.mark.parametrize(
    ("typed", "count"),
    [("munoz", 1), ("MUÑOZ", 1), ("jalap fry", 1), ("walk", 1), ("crew", 2), ("munoz soup", 0), ("noz", 0)]
    + [(odd, 0) for odd in ("'", "%25", "a:*|!", "\\")],
)
def test_search_ignores_case_and_accents_and_wants_every_word(world, form, typed, count):
    form.submit(world.crew, {"note": "Sr. Muñoz burned the Jalapeños by the fryer", "unit": "Walk-in"})
    form.submit(world.crew, {"note": "Soup"})
    assert len(form.submissions(world.viewer, f"q={typed}")) == count


def test_search_stays_within_the_tenant_at_the_database(world, form):
    form.submit(world.crew, {"note": "Saffron"})
    for tenant_id, count in ((world.tenant_id, 1), (world.other.tenant_id, 0)):
        with world.transaction(tenant_id=tenant_id) as session:
            found = session.connection().exec_driver_sql("SELECT submissions_matching('saffron')").all()
        assert len(found) == count


@pytest.mark.parametrize(
    ("sort", "expected"),
    [
        ("-submitted", "edcba"),
        ("submitted", "abcde"),
        ("answer.temp", "bdaec"),
        ("-answer.temp", "edabc"),
        ("answer.unit", "cbaed"),
        ("by", "dcbae"),
        ("status", "bedca"),
        ("form", "edcba"),
        ("location", "edcba"),
    ],
)
def test_every_order_pages_through_ties_and_blanks(world, form, monkeypatch, sort, expected):
    monkeypatch.setattr(pagination, "PAGE_SIZE", 2)
    form.send(world.crew, {"note": "a", "temp": 9, "unit": "Annex"})
    form.send(world.crew, {"note": "b", "temp": -10, "unit": "Bar"}).review(world.manager, "approved")
    form.send(world.crew, {"note": "c", "unit": "Walk-in"})
    form.send(world.crew, {"note": "d", "temp": 9})
    form.send(world.manager, {"note": "e", "temp": 100})
    url, seen = f"{form.api}/submissions?sort={sort}", ""
    while url:
        page = world.viewer.api.get(url).json
        url, seen = page["next"], seen + notes(page["data"])
    assert seen == expected


def test_a_submission_that_arrives_between_pages_repeats_none(world, form, monkeypatch):
    monkeypatch.setattr(pagination, "PAGE_SIZE", 2)
    for note in "abc":
        form.submit(world.crew, {"note": f"note-{note}", "temp": 1})
    page = html_of(world.viewer.pages.get(f"{form.url}/submissions?temp:at_most=5"))
    form.submit(world.crew, {"note": "note-d", "temp": 1})
    [row] = rows_of(world.viewer, page.xpath("//a[.='Next page']/@href")[0])
    assert "note-a" in row


def test_the_address_holds_the_state_and_nothing_else(world, form):
    form.submit(world.crew, {"note": "Ice", "temp": 44})
    sent = f"{form.url}/submissions?q=ice&status=&temp:at_least=42&temp:at_most=&column=answer.temp&sort="
    address = world.manager.pages.get(sent).location
    assert address == f"{form.url}/submissions?q=ice&temp:at_least=42&column=answer.temp"
    page = html_of(world.viewer.pages.get(address))
    assert [one.text_content().strip() for one in page.xpath("//thead//th")] == ["Submitted", "Temp"]
    assert "44 °F" in rows_of(world.viewer, address)[0]


def test_making_a_field_filterable_shows_its_progress(world, form, monkeypatch):
    monkeypatch.setattr(answer_index, "BATCH", 2)
    for note in "abcab":
        form.submit(world.crew, {"note": note})
    form.republish(world.manager, definition(NOTE | {"filterable": True}))
    assert "Getting earlier submissions ready for filters: 0 of 5" in world.viewer.pages.read(
        f"{form.url}/submissions"
    )
    with world.transaction(tenant_id=world.tenant_id):
        answer_index.continue_backfill(form.id)
    assert data_of(world.viewer.api.get(f"{form.api}/indexing")) == {"running": True, "done": 2, "total": 5}
    world.run_jobs()
    assert "All submissions can now be filtered" in text_of(world.viewer.pages.get(f"{form.url}/indexing"))
    assert notes(form.submissions(world.viewer, "filter=note:equals:A")) == "aa"


def test_a_submission_is_shown_with_the_version_it_was_filled_on(world, form):
    sent = form.send(world.crew, {"unit": "Bar"})
    form.republish(world.manager, definition(field("other")))
    shown = world.viewer.pages.read(sent.url)
    assert ("Version 1" in shown, "Unit Bar" in shown, "Other" in shown) == (True, True, False)


def test_a_search_finds_the_same_whether_few_or_many_match(world, form, monkeypatch):
    ids = [form.submit(world.crew, {"note": note})["id"] for note in ("torn gasket", "fine", "Gaskets")]
    world.other.form(NOTE).submit(world.other.crew, {"note": "gasket"})
    for few in (1, 2):
        monkeypatch.setattr(text_search, "MOST_INDEX_MATCHES", few)
        assert [one["id"] for one in form.submissions(world.manager, "q=gask")] == [ids[2], ids[0]]


def test_the_page_keeps_a_second_filter_of_the_same_kind(world):
    form = world.form(NOTE | {"filterable": True})
    page = html_of(world.manager.pages.get(f"{form.url}/submissions?filter=note:contains:a&note:contains=b"))
    assert page.xpath("//input[@name='filter']/@value") == ["note:contains:a"]
    assert page.xpath("//input[@name='note:contains']/@value") == ["b"]


def test_the_choice_of_submitters_does_not_reveal_whose_an_invited_address_is(world):
    stranger, leaver = world.other.manager, world.crew
    with world.transaction(tenant_id=world.tenant_id):
        members.invite(access_of(world.owner.id, world.downtown.id), stranger.email, Role.CREW)
    world.sql("UPDATE memberships SET deleted_at = now() WHERE id = %s", leaver.membership_id)
    page = html_of(world.owner.pages.get(f"{world.head_office.url}/inbox?all"))
    assert page.xpath("//select[@name='by']/option/text()")[1:] == ["Crew", "Owner", "A guest"]
