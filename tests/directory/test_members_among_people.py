"""A member's record among the people follows their membership."""

from tests.support.directory import Table, claim, slot
from tests.support.world import fresh, new_address


def can_sign_in(world):
    return "Can sign in" in world.manager.pages.read(f"{world.downtown.url}/people")


def trash(world, person_id):
    Table(world, "people").discard(person_id)


def listed(world):
    return [row["id"] for row in Table(world, "people").rows()]


def test_only_an_active_member_can_sign_in(world):
    world.person("Ana", world.crew)
    seen = [can_sign_in(world)]
    for step in ("suspend", "restore", "remove"):
        world.owner.pages.send(f"{world.downtown.url}/members/{world.crew.membership_id}/{step}")
        seen.append(can_sign_in(world))
    assert seen == [True, False, True, False]


def test_someone_who_is_only_invited_cannot_sign_in_yet(world):
    world.owner.pages.send(f"{world.downtown.url}/members/invite", {"email": new_address(), "role": "crew"})
    world.run_jobs()
    assert (len(listed(world)), can_sign_in(world)) == (1, False)


def test_inviting_a_leaver_again_takes_their_record_out_of_the_trash(world):
    ana, members = world.person("Ana", world.crew), f"{world.downtown.url}/members"
    world.owner.pages.send(f"{members}/{world.crew.membership_id}/remove")
    trash(world, ana)
    world.owner.pages.send(f"{members}/invite", {"email": world.crew.email, "role": "crew"})
    world.run_jobs()
    assert listed(world) == [ana]


def test_what_a_member_signs_is_never_about_a_record_in_the_trash(world):
    form = world.form(fresh("signature") | {"required": True}, purpose="signature_contract")
    trash(world, ana := world.person("Ana", world.crew))
    assert form.submit(world.crew, {"signature": "Ana"})["subject_id"] == ana
    assert listed(world) == [ana]


def test_neither_a_sign_in_link_nor_a_shift_claim_brings_a_record_back(world):
    trash(world, world.person("Ana", world.crew))
    world.owner.pages.send(f"{world.downtown.url}/members/{world.crew.membership_id}/invitation")
    world.run_jobs()
    assert (claim(world, world.crew, slot(world)).status_code, listed(world)) == (409, [])
