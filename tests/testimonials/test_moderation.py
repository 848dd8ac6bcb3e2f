import pytest

from tenant_app.core.db import pagination
from tests.support.clients import data_of
from tests.support.directory import run_import
from tests.support.testimonials import Guest, added, collecting_form, listed, moderate
from tests.support.world import Sent


def names(world, query):
    shown = world.manager.pages.html(f"{world.downtown.url}/testimonials?{query}").xpath(
        "//label/strong/text()"
    )
    assert shown == [one["customer_name"] for one in listed(world, query)]
    return shown


def test_search_and_filters(app, world):
    form = collecting_form(world)
    Guest(app, world, form, rating="3").consent()
    added(world, "Bea", "El pozole de mamá", rating=5, source="Comment card")
    added(world, "Cy", "100 percent", approved=False, source="form")
    queries = [
        "q=POZOLE+mama",
        "rating=3",
        f"form_id={form.id}",
        "source=Comment+card",
        "source=manual",
        "status=pending",
        "q=_",
    ]
    assert [names(world, one) for one in queries] == [
        ["Bea"],
        ["Ana"],
        ["Ana"],
        ["Bea"],
        ["Cy"],
        ["Cy", "Ana"],
        [],
    ]


def test_a_step_in_bulk_keeps_who_when_and_why(world):
    url, pages = f"{world.downtown.url}/testimonials", world.manager.pages
    for name in "ABC":
        added(world, name, approved=False)

    def step(name, count):
        pages.send(
            url,
            {
                "step": name,
                "ids": pages.html(url).xpath("//input[@name='ids']/@value")[:count],
                "reason": "Spam",
            },
        )

    step("rejected", 2)
    step("insider", 1)
    assert [(one["status"], one["insider"]) for one in listed(world)] == [
        ("rejected", True),
        ("rejected", False),
        ("pending", False),
    ]
    first = listed(world)[0]
    assert (first["reason"], first["decided_by_id"], bool(first["decided_at"])) == (
        "Spam",
        str(world.manager.id),
        True,
    )
    pages.send(url, {"step": pages.html(url).xpath("//li//button/@value")[0]})
    assert names(world, "status=approved") == ["C"]
    step("trash", 1)
    assert names(world, "") == ["B", "A"]
    world.restore("testimonials", first["id"])
    assert len(listed(world)) == 3


@pytest.mark.parametrize(
    "wrong", [{"rating": 6}, {"rating": 0}, {"content": " "}, {"content": "x" * 1001}, {"day": "soon"}]
)
def test_a_faulty_one_is_refused_by_the_api_and_the_page(world, wrong):
    body = {"customer_name": "Ana", "content": "Lovely"} | wrong
    assert list(
        world.manager.api.post(f"{world.downtown.api}/testimonials", json=body).json["errors"]
    ) == list(wrong)
    page = world.manager.pages.send(f"{world.downtown.url}/testimonials/new", body)
    assert (page.status_code, 'value="Ana"' in page.text) == (422, True)


def test_a_spreadsheet_keeps_its_source_and_adds_nothing_twice(world):
    rows = "Cliente;Reseña;Estrellas;Fecha;Fuente\nAna;Muy rico;5;2026-03-31;Tarjeta\n"
    rows += "Ben;Fine;;;\nCy;Bad;4.5;;\n"
    for _ in range(2):
        run_import(world, world.manager, f"{world.downtown.url}/testimonials/import", rows)
    found = {one["customer_name"]: one for one in listed(world, "status=pending")}
    assert {name: one["source"] for name, one in found.items()} == {"Ana": "Tarjeta", "Ben": "import"}
    assert (len(listed(world)), found["Ana"]["rating"], found["Ana"]["day"]) == (2, 5, "2026-03-31")


def test_the_head_office_sees_every_locations_and_a_neighbor_none(world):
    added(world)
    places = ((world.owner, world.head_office), (world.neighbor, world.airport))
    assert [len(data_of(by.api.get(f"{place.api}/testimonials"))) for by, place in places] == [1, 0]


def test_a_plan_limits_approving_and_never_a_guest(app, world):
    form = collecting_form(world)
    world.limit(testimonials=1)
    added(world)
    assert Guest(app, world, form).consent().status_code == 303
    assert moderate(world, listed(world)[0]["id"]).json["code"] == "PLAN_LIMIT"


def test_one_whose_submission_is_in_the_trash_frees_its_place(app, world):
    Guest(app, world, collecting_form(world)).consent()
    world.limit(testimonials=1)
    approved = data_of(moderate(world, listed(world)[0]["id"]))
    world.owner.api.delete(f"{world.downtown.api}/submissions/{approved['submission_id']}")
    world.run_jobs()
    assert added(world)


def test_one_that_is_rejected_while_in_the_trash_does_not_come_back_approved(app, world):
    Guest(app, world, collecting_form(world)).consent()
    [quote] = listed(world)
    data_of(moderate(world, quote["id"]))
    world.manager.api.delete(f"{world.downtown.api}/testimonials/{quote['id']}")
    Sent(world.downtown, quote["submission_id"]).review(world.manager, "rejected")
    world.restore("testimonials", quote["id"])
    assert [one["status"] for one in listed(world)] == ["rejected"]


def test_the_next_page_keeps_the_filter(world, monkeypatch):
    monkeypatch.setattr(pagination, "PAGE_SIZE", 1)
    for name, rating in (("Ana", 5), ("Bea", 1), ("Cy", 5)):
        added(world, name, rating=rating, approved=False)
    first = world.manager.api.get(f"{world.downtown.api}/testimonials?rating=5").json
    second = world.manager.api.get(first["next"]).json
    assert [one["customer_name"] for one in first["data"] + second["data"]] == ["Cy", "Ana"]
    assert second["next"] is None
