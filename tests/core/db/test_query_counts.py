"""No page asks the database more often as its rows grow."""

import pytest

from tenant_app.core.authorization import Role
from tenant_app.organizations.tenants import tenancy
from tests.support.phones import Phone
from tests.support.routines import Routine
from tests.support.world import NOTE, Place, field

READING = field("temp", "temperature", filterable=True, on_fail=["action"]) | {"pass": {"max": 41}}


def test_each_pages_count_stays_as_locations_forms_tasks_and_submissions_are_added(world):
    form = world.form(NOTE, READING, place=world.head_office, purpose="checklist")
    office, here = world.head_office.url, world.downtown.url
    pages = [
        *(
            (world.owner, f"{office}/{path}")
            for path in ("inbox", "inbox?q=warm", "dashboard/locations", "tasks", "actions", "privacy")
        ),
        *((world.owner, f"{form.url}/{path}") for path in ("submissions?temp:at_least=42", "summary")),
        *(
            (world.manager, f"{here}/{path}")
            for path in ("inbox", "dashboard/today", "forms", "routines", "notices")
        ),
        *((world.crew, f"{here}/{path}") for path in ("fill", "submissions")),
    ]

    def counts():
        found = {}
        for person, url in pages * 2:
            with world.counting_queries() as statements:
                assert person.pages.get(url).status_code == 200, url
            found[url] = len(statements)
        with world.counting_queries() as statements:
            form.submissions(world.owner)
        return found | {"the API's list": len(statements)}

    def grow():
        with world.transaction(tenant_id=world.tenant_id):
            place = Place(tenancy.add_location("Another", "UTC"))
        own = world.form(NOTE | {"pii": True}, READING)
        Routine(world.owner, own)
        for where, who in (
            (form.seen_from(place), world.member(Role.CREW, place)),
            (form.seen_from(world.downtown), world.member(Role.CREW)),
            (own, world.crew),
        ):
            where.send(who, {"note": "warm", "temp": 50}).review(world.owner, "pending")
        world.run_jobs()

    grow()
    few = counts()
    for _ in range(3):
        grow()
    assert counts() == few


@pytest.mark.parametrize(("client", "most"), [("api", 9), ("phone", 12)])
def test_a_whole_submit_takes_one_insert_and_a_known_number_of_statements(world, client, most):
    form, values = world.form(NOTE, READING), {"note": "Fine", "temp": 38}
    form.create(world.crew, values)
    phone = Phone(world.crew, form).answer(values)
    with world.counting_queries() as statements:
        assert phone.submit() if client == "phone" else form.create(world.crew, values)
    assert not [one for one in statements if one.startswith("UPDATE")]
    assert len(statements) <= most
