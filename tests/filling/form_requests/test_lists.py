import pytest

from tenant_app.core.authorization import Role
from tests.support.clients import Pages, data_of, html_of, page_values
from tests.support.directory import (
    Table,
    approve,
    claim,
    personal_path,
    recipients,
    send_to,
    slot,
)
from tests.support.routines import notices_of
from tests.support.services import text_in
from tests.support.world import NOTE, field, fresh, new_address

SIGN = {"signature": "Ana Ruiz"}


@pytest.fixture
def contract(world):
    return world.form(fresh("signature") | {"required": True}, purpose="signature_contract", title="Rules")


def test_a_contract_sent_to_a_list_shows_who_has_yet_to_answer(app, world, contract, mailbox):
    people, address, pages = Table(world, "people"), new_address(), world.manager.pages
    people.add(name="Ana", tags=["alcohol_service"], user_id=str(world.crew.id))
    people.add(name="Ben", tags=["alcohol_service"], email=address)
    people.add(name="Cy", tags=["alcohol_service"])
    people.add(name="Not a bartender", email=new_address())
    pages.send(f"{people.url}/views", {"name": "Bar", "query": "tags:contains=alcohol_service"})
    pages.send(f"{contract.url}/recipients", {"to": f"list:{world.id_of('saved_views', 'Bar')}"})
    world.run_jobs()
    assert recipients(world, contract) == dict.fromkeys(("Ana", "Ben", "Cy"), "waiting")
    assert notices_of(world.crew, world.downtown) == ["Please fill in “Rules”"]
    assert "Waiting for you Rules" in world.crew.pages.read(f"{world.downtown.url}/fill")
    roster = pages.get(f"{contract.url}/recipients")
    assert ("/p/" in roster.text, "No e-mail address" in roster.text) == (False, True)
    assert [one["url"] for one in data_of(world.manager.api.get(f"{contract.api}/recipients"))] == [None] * 3

    contract.submit(world.crew, SIGN)
    pages.send(f"{contract.url}/recipients/remind")
    world.run_jobs()
    assert (
        len(mailbox.to(address)),
        notices_of(world.crew, world.downtown).count("Please fill in “Rules”"),
    ) == (2, 1)
    assert "Waiting for you" not in world.crew.pages.read(f"{world.downtown.url}/fill")

    guest, url = Pages(app), personal_path(text_in(mailbox.to(address)[-1]))
    guest.post(url, data=page_values(guest, url, **{"signature.name": "Ben"}))
    assert "Thank you" in guest.read(url)
    assert "2 of 3 have answered" in pages.read(f"{contract.url}/recipients")
    assert "by a personal link" in pages.read(
        f"{world.downtown.url}/submissions/{contract.submissions(world.manager)[0]['id']}"
    )


def test_until_a_required_contract_is_signed_claims_are_refused_with_a_link_to_it(world, contract):
    ana, early, shift = world.person("Ana", world.crew), slot(world), slot(world, 4)
    pending = data_of(claim(world, world.crew, early))["id"]
    send_to(world, contract, people=[ana], required=True)

    refused = claim(world, world.crew, shift).json
    assert (refused["code"], refused["errors"]["contract"][0].endswith(contract.fill)) == (
        "CONTRACT_REQUIRED",
        True,
    )
    page = world.crew.pages.send(f"{world.downtown.url}/shifts/{shift}/claim")
    assert html_of(page).xpath("//p[@role='alert']/a/@href")[0].endswith(contract.fill)
    assert approve(world, pending).json["errors"]["contract"][0].endswith("/recipients")
    assert claim(world, world.member(Role.CREW), shift).status_code == 200

    signed = contract.send(world.crew, SIGN)
    assert [claim(world, world.crew, shift).status_code, approve(world, pending).status_code] == [200, 200]
    signed.review(world.manager, "rejected")
    assert claim(world, world.crew, slot(world, 5)).status_code == 409


def test_a_contract_that_is_not_required_or_is_archived_holds_nobody_up(world, contract):
    ana = world.person("Ana", world.crew)
    send_to(world, contract, people=[ana])
    assert claim(world, world.crew, slot(world)).status_code == 200
    assert len(send_to(world, contract, people=[ana], required=True)) == 1
    world.manager.pages.send(f"{contract.url}/versions/archive")
    assert claim(world, world.crew, slot(world, 4)).status_code == 200


def test_an_evaluation_is_sent_to_everyone_and_is_answered_by_its_author(world):
    form = world.form(field("of", "person", subject=True), NOTE, purpose="evaluation")
    world.person("Ana", world.crew)
    ben = world.person("Ben")
    world.manager.pages.send(f"{form.url}/recipients", {"to": "list:"})
    form.submit(world.crew, {"of": ben, "note": "Good"})
    assert recipients(world, form) == {"Ana": "answered", "Ben": "waiting"}


def test_an_anonymous_evaluation_shows_only_how_many_have_answered(world):
    form, other = world.form(NOTE, purpose="evaluation", anonymous=True), world.member(Role.CREW)
    send_to(world, form, people=[world.person("Ana", world.crew), world.person("Ben", other)])
    form.create(world.crew, {"note": "Fine"})
    world.manager.pages.send(f"{form.url}/recipients/remind")
    world.run_jobs()
    assert recipients(world, form) == {"Ana": None, "Ben": None}
    page = world.manager.pages.html(f"{form.url}/recipients")
    ana, ben = (" ".join(one.text_content().split())[3:] for one in page.xpath("//ul[@class='rows']/li"))
    assert (ana, "1 of 2 have answered" in page.text_content()) == (ben, True)
    assert [len(notices_of(one, world.downtown)) for one in (world.crew, other)] == [1, 2]
