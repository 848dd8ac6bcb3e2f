import io

import pytest

from tenant_app.core.authorization import Role
from tenant_app.directory.tables import PEOPLE
from tenant_app.filling.form_requests import link_access
from tenant_app.forms.permissions import REVIEW
from tests.support.clients import Pages, data_of, page_values
from tests.support.directory import (
    Table,
    personal_path,
    recipients,
    send_to,
    starter,
)
from tests.support.pictures import photo
from tests.support.routines import notices_of
from tests.support.services import text_in
from tests.support.world import NOTE, Sent, field, fresh, new_address, section

COMPANY = {"name": "Green Valley", "supplies": "Produce", "contact_name": "Rosa", "phone": "415 555 0181"}


@pytest.fixture
def guest(app):
    return Pages(app)


def fill(guest, url, **answers):
    return guest.post(url, data=page_values(guest, url, **answers))


def states(guest, url):
    return [" ".join(one.text_content().split()) for one in guest.html(url).xpath("//div[@class='row-end']")]


def test_a_supplier_fills_the_intake_by_a_personal_link_and_it_is_reviewed_section_by_section(
    world, guest, mailbox
):
    form, suppliers, address = starter(world, "supplier-intake"), Table(world, "suppliers"), new_address()
    world.manager.pages.send(f"{form.url}/recipients", {"to": "supplier:", "name": "Green", "email": address})
    world.run_jobs()
    url, [supplier] = personal_path(text_in(mailbox.to(address)[0])), [one["id"] for one in suppliers.rows()]
    assert page_values(guest, url)["answer.name"] == "Green"
    assert fill(guest, url, name="Green Valley").status_code == 422
    first = page_values(guest, url, **COMPANY)
    assert [guest.post(url, data=first).status_code for _ in range(2)] == [303, 303]
    assert (states(guest, url), recipients(world, form)) == (
        ["Sent", "Fill in", "Fill in"],
        {"Green": "begun"},
    )
    assert "waiting for review" in guest.get(url).text

    sent = Sent(world.downtown, data_of(world.manager.api.get(f"{form.api}/recipients"))[0]["submission_id"])
    sent.review(world.manager, "changes_requested", section="company", note="Add your address")
    world.run_jobs()
    assert personal_path(text_in(mailbox.to(address)[1])) == url
    assert "Add your address" in guest.read(f"{url}/sections/company")
    fill(guest, f"{url}/sections/company", address="1 Farm Rd")
    assert suppliers.values(supplier) == {"name": "Green", "email": address}
    sent.review(world.manager, "approved", section="company", note="For our eyes")
    assert suppliers.values(supplier).items() >= {"name": "Green Valley", "address": "1 Farm Rd"}.items()

    last = page_values(guest, f"{url}/sections/deliveries", days="mon", cold="true")
    assert [guest.post(f"{url}/sections/deliveries", data=last).status_code for _ in range(2)] == [303, 303]
    assert guest.post(f"{url}/sections/deliveries", data=last | {"answer.cold": "false"}).status_code == 409
    permit = {"upload.permit": (io.BytesIO(photo()), "permit.jpg")}
    safety = page_values(guest, f"{url}/sections/safety", insured_until="2030-01-01", recalls="By phone")
    assert guest.post(f"{url}/sections/safety", data=safety | permit).status_code == 303
    world.run_jobs()
    assert "“Supplier intake” needs review" in notices_of(world.manager, world.downtown)
    sent.review(world.manager, "approved")
    world.run_jobs()
    assert (states(guest, url), recipients(world, form)) == (["Approved"] * 3, {"Green Valley": "answered"})
    assert [one["Subject"].split(":")[0] for one in mailbox.to(address)][1:] == [
        "Changes requested",
        "Approved",
    ]
    assert suppliers.values(supplier)["insured_until"] == "2030-01-01"
    assert "For our eyes" not in guest.read(url)
    assert "By Green Valley" in world.manager.pages.read(sent.url)
    assert "Supplier intake" in world.manager.pages.read(f"{suppliers.url}/{supplier}")


def test_an_event_advance_goes_to_a_host_in_their_language_and_can_be_sent_anew(world, guest, mailbox):
    form, address = starter(world, "event-advance"), new_address()
    host = Table(world, "people").add(name="Lupe", email=address)
    world.manager.pages.send(
        f"{form.url}/recipients", {"to": f"person:{host}", "language": "es", "days": "3"}
    )
    world.run_jobs()
    assert "Preparativos del evento" in mailbox.to(address)[0]["Subject"]
    url = personal_path(world.manager.pages.get(f"{form.url}/recipients").text)
    assert "El evento" in guest.read(url)
    fill(guest, url, role="host", day="2030-05-01", arrives="17:00", ends="23:00", phone="415 555 0134")
    fill(guest, f"{url}/sections/room", people="40")
    fill(guest, f"{url}/sections/food", menu="Tacos")
    [sent] = form.submissions(world.manager)
    assert (sent["subject_id"], [one["review"] for one in sent["sections"]]) == (host, ["pending"] * 3)
    assert [one["state"] for one in send_to(world, form, people=[host])] == ["answered", "waiting"]


def test_a_link_expires_is_replaced_when_sent_again_and_can_be_taken_back(world, guest):
    form, supplier = starter(world, "supplier-intake"), Table(world, "suppliers").add(name="Green")
    [ask] = send_to(world, form, suppliers=[supplier])
    old, change = personal_path(ask["url"]), f"{form.url}/recipients/{ask['id']}"
    values = page_values(guest, old, **COMPANY)
    assert world.tables_holding(old[3:]) == set()
    world.sql("UPDATE asks SET expires_at = now() - interval '1 minute' WHERE id = %s", ask["id"])
    assert [guest.get(old).status_code, guest.post(old, data=values).status_code] == [410, 410]

    world.manager.pages.send(change)
    new = personal_path(data_of(world.manager.api.get(f"{form.api}/recipients"))[0]["url"])
    assert [guest.get(one).status_code for one in (old, new, "/p/guess")] == [404, 200, 404]
    world.manager.pages.send(change, {"revoke": ""})
    assert (guest.get(new).status_code, recipients(world, form)) == (410, {})


def test_a_link_opens_only_its_holders_sections_and_lists_nobody(world, guest):
    world.person("Secret")
    ours = section("ours", filled_by="chosen")
    form = world.form(
        section("theirs"), NOTE, fresh("person"), ours, field("verdict"), purpose="supplier_intake"
    )
    url = personal_path(
        send_to(world, form, suppliers=[Table(world, "suppliers").add(name="Green")])[0]["url"]
    )
    assert "Secret" not in guest.get(url).text
    fill(guest, url, note="Hello")
    assert [
        guest.get(f"{url}/sections/ours").status_code,
        guest.post(f"{url}/sections/ours").status_code,
    ] == [403, 403]
    assert world.manager.api.post(f"{form.api}/link", json={}).status_code == 409


@pytest.mark.parametrize(
    "posted",
    [
        {"to": "person:"},
        {"to": "supplier:x"},
        {"to": "supplier:"},
        {"to": "supplier:", "name": "A", "days": "91"},
    ],
)
def test_a_faulty_sending_is_refused_and_leaves_nothing(world, posted):
    form = starter(world, "supplier-intake")
    assert world.manager.pages.send(f"{form.url}/recipients", posted).status_code == 422
    assert Table(world, "suppliers").rows() == []


def test_other_kinds_of_form_are_not_sent(world):
    refused = world.manager.api.post(f"{world.form().api}/recipients", json={"people": [world.person("Ana")]})
    assert refused.json["code"] == "NOT_SENDABLE"


@pytest.mark.parametrize("fate", ["trashed", "rejected"])
def test_a_contract_that_no_longer_counts_can_be_sent_and_signed_again(world, guest, mailbox, fate):
    form = world.form(fresh("signature") | {"required": True}, purpose="signature_contract", review=True)
    ben = Table(world, "people").add(name="Ben", email=(address := new_address()))

    def send_and_sign():
        send_to(world, form, people=[ben])
        world.run_jobs()
        url = personal_path(text_in(mailbox.to(address)[-1]))
        assert guest.post(url, data=page_values(guest, url, **{"signature.name": "Ben"})).status_code == 303
        world.run_jobs()
        return Sent(
            world.downtown, data_of(world.manager.api.get(f"{form.api}/recipients"))[0]["submission_id"]
        )

    first = send_and_sign()
    world.owner.api.delete(first.api) if fate == "trashed" else first.review(world.manager, "rejected")
    world.run_jobs()
    assert recipients(world, form) == {"Ben": "waiting"}
    assert send_and_sign().id != first.id
    assert recipients(world, form) == {"Ben": "answered"}


def test_a_reminder_never_shortens_a_link(world):
    form = starter(world, "supplier-intake")
    [sent] = send_to(world, form, suppliers=[Table(world, "suppliers").add(name="Farm")], days=90)
    world.manager.pages.send(f"{form.url}/recipients/remind")
    assert data_of(world.manager.api.get(f"{form.api}/recipients"))[0]["expires_at"] == sent["expires_at"]


def test_a_link_is_shown_only_to_those_who_could_change_its_record_anyway(world):
    form = world.form(section("one"), field("home", tie={"to": "person.address"}), purpose="event_advance")
    lead = world.member(Role.VIEWER, custom=[world.role("Events", REVIEW, PEOPLE.permission("read"))])
    assert send_to(world, form, people=[Table(world, "people").add(name="Ana", address="1 Old St")])[0]["url"]
    assert data_of(lead.api.get(f"{form.api}/recipients"))[0]["url"] is None
    assert "/p/" not in lead.pages.get(f"{form.url}/recipients").text


def test_one_link_takes_only_so_many_sends_an_hour(world, guest, mailbox, monkeypatch):
    monkeypatch.setattr(link_access, "SENDS_AN_HOUR", 2)
    form, addresses = starter(world, "supplier-intake"), [new_address(), new_address()]
    for name, address in zip(("Green", "Blue"), addresses, strict=True):
        world.manager.pages.send(
            f"{form.url}/recipients", {"to": "supplier:", "name": name, "email": address}
        )
    world.run_jobs()
    one, other = (personal_path(text_in(mailbox.to(address)[0])) for address in addresses)
    assert [fill(guest, one).status_code for _ in range(3)] == [422, 422, 429]
    assert fill(guest, other, **COMPANY).status_code == 303
