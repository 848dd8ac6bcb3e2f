from tenant_app.core.authorization import Role
from tests.support.clients import data_of, page_values, text_of
from tests.support.directory import Table, approve, claim, claims, slot, starter
from tests.support.routines import notices_of
from tests.support.world import at_once, field


def test_crew_claim_a_shift_and_a_manager_approves_or_declines(world):
    url, first, second = f"{world.downtown.url}/shifts", slot(world), slot(world, 4)
    assert "Shifts" in world.crew.pages.read(f"{world.downtown.url}/fill")
    for one in (first, first, second):
        world.crew.pages.send(f"{url}/{one}/claim")
    yes, no = (one["id"] for one in claims(world))
    world.run_jobs()
    assert notices_of(world.manager, world.downtown) == ["Shifts have been claimed"]
    assert claims(world, world.member(Role.CREW)) == []

    world.manager.pages.send(f"{url}/claims/{yes}", {"approve": ""})
    world.manager.pages.send(f"{url}/claims/{no}")
    shown = world.crew.pages.read(url)
    assert ("1 of 1 spots filled Approved" in shown, "0 of 1 spots filled Declined" in shown) == (True, True)
    assert claim(world, world.crew, second).status_code == 409
    world.run_jobs()
    assert sorted(one[:9] for one in notices_of(world.crew, world.downtown)) == ["You did n", "Your shif"]


def test_the_last_place_goes_to_one_of_two_approvals_at_once(world):
    shift = slot(world)
    ids = [data_of(claim(world, world.member(Role.CREW), shift))["id"] for _ in range(2)]
    assert world.manager.token
    assert sorted(
        one.status_code for one in at_once(*(lambda one=one: approve(world, one) for one in ids))
    ) == [200, 409]
    assert "That shift is full" in text_of(
        world.crew.pages.send(f"{world.downtown.url}/shifts/{shift}/claim")
    )


def test_a_shift_that_has_begun_or_overlaps_an_approved_one_is_refused(world):
    late, early, after = (
        slot(world, 3, "20:00", "02:00"),
        slot(world, 4, "01:00", "05:00"),
        slot(world, 4, "02:00", "06:00"),
    )
    approve(world, data_of(claim(world, world.crew, late))["id"])
    assert [claim(world, world.crew, one).status_code for one in (slot(world, -1), early, after)] == [
        409,
        409,
        200,
    ]


def test_only_a_pending_claim_of_ones_own_is_taken_back(world):
    shift, url = slot(world), f"{world.downtown.api}/shifts/claims"
    claim_id = data_of(claim(world, world.crew, shift))["id"]
    assert [
        one.api.delete(f"{url}/{claim_id}").status_code for one in (world.member(Role.CREW), world.manager)
    ] == [404, 409]
    world.crew.pages.send(f"{world.downtown.url}/shifts/claims/{claim_id}/withdraw")
    assert approve(world, claim_id).status_code == 409
    approve(world, data_of(claim(world, world.crew, shift))["id"])
    assert world.crew.api.delete(f"{url}/{claim_id}").status_code == 409


def test_an_absence_report_cancels_the_chosen_claims_and_tells_the_manager(world):
    form, missed, kept = starter(world, "absence-report"), slot(world), slot(world, 4)
    for one in (missed, kept):
        approve(world, data_of(claim(world, world.crew, one))["id"])
    claim(world, world.member(Role.CREW), slot(world, 5))
    assert world.crew.pages.html(form.fill).xpath("//input[@name='answer.shifts']/@value") == [missed, kept]

    world.crew.pages.send(form.fill, page_values(world.crew.pages, form.fill, shifts=missed, reason="sick"))
    world.run_jobs()
    assert [one["status"] for one in claims(world, world.crew)] == ["cancelled", "approved"]
    assert "An absence at Downtown" in notices_of(world.manager, world.downtown)
    assert claim(world, world.member(Role.CREW), missed).status_code == 200


def test_only_a_manager_cancels_a_colleagues_shift_by_reporting_it(world):
    form = world.form(
        field("who", "person", subject=True),
        field("shifts", "availability", required=True, claimed=True),
        purpose="absence_report",
    )
    made = data_of(claim(world, world.crew, slot(world)))
    for author, status in ((world.member(Role.CREW), "pending"), (world.manager, "cancelled")):
        form.submit(author, {"who": made["person_id"], "shifts": [made["slot_id"]]})
        world.run_jobs()
        assert claims(world)[0]["status"] == status


def test_an_absence_cancels_only_the_shifts_that_will_be_missed(world):
    missed, offered = slot(world, 2), slot(world, 3)
    fields = field("missed", "availability", claimed=True, required=True), field("instead", "availability")
    for one in (missed, offered):
        claim(world, world.crew, one)
    world.form(*fields, purpose="absence_report").submit(
        world.crew, {"missed": [missed], "instead": [offered]}
    )
    world.run_jobs()
    assert [one["status"] for one in claims(world)] == ["cancelled", "pending"]


def test_a_person_who_comes_back_from_the_trash_does_not_overfill_a_shift(world):
    only = slot(world)
    first, second = (data_of(claim(world, one, only)) for one in (world.crew, world.member(Role.CREW)))
    approve(world, first["id"])
    Table(world, "people").discard(first["person_id"])
    approve(world, second["id"])
    world.restore("people", first["person_id"])
    assert {one["id"]: one["status"] for one in claims(world)} == {
        first["id"]: "pending",
        second["id"]: "approved",
    }
