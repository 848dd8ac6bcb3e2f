"""Someone who answers by a personal link gets a copy of what they sent."""

from tests.support.clients import Pages, data_of, page_values
from tests.support.directory import Table, personal_path, send_to
from tests.support.pdfs import pdf_text
from tests.support.services import text_in
from tests.support.world import NOTE, Sent, field, fresh, new_address, section

SIGNATURE = fresh("signature") | {"required": True, "pii": True}


def link_for(world, mailbox, form, table):
    address = new_address()
    send_to(world, form, **{table: [Table(world, table).add(name="Ben", email=address)]})
    world.run_jobs()
    return address, personal_path(text_in(mailbox.to(address)[0]))


def copies(world, mailbox, address):
    world.run_jobs()
    return [pdf_text(part.get_content()) for mail in mailbox.to(address) for part in mail.iter_attachments()]


def test_a_signer_is_shown_and_mailed_what_they_signed_each_time_they_sign(app, world, mailbox):
    terms = field("terms", "paragraph", label="I will return my keys.")
    form = world.form(
        terms, NOTE, field("ssn", pii=True), SIGNATURE, purpose="signature_contract", review=True, lock=False
    )
    (address, path), guest = link_for(world, mailbox, form, "people"), Pages(app)
    signed = page_values(guest, path, note="Two keys", ssn="078-05-1120", **{"signature.name": "Ben Ode"})
    for _ in range(2):
        guest.post(path, data=signed)
    [stored] = form.submissions(world.manager)
    wanted = ["I will return my keys.", "Two keys", "Signed by Ben Ode", stored["reference"]]
    assert [text for text in [*wanted, "078-05-1120"] if text not in guest.read(path)] == []
    [copy] = copies(world, mailbox, address)
    assert ([text for text in wanted if text not in copy], "078-05" in copy) == ([], False)

    Sent(world.downtown, stored["id"]).review(world.manager, "changes_requested", note="Count again")
    again = page_values(guest, f"{path}/answers", note="Three keys", **{"signature.name": "Ben Ode"})
    guest.post(f"{path}/answers", data=again)
    assert ["Three keys" in copy for copy in copies(world, mailbox, address)] == [False, True]


def test_a_copy_has_nothing_that_is_the_restaurants_own(app, world, mailbox):
    form = world.form(
        section("theirs"),
        NOTE,
        field("bank", read={"any": ["owner"]}),
        SIGNATURE,
        section("ours", filled_by="chosen"),
        field("verdict"),
        purpose="supplier_intake",
    )
    (address, path), guest = link_for(world, mailbox, form, "suppliers"), Pages(app)
    guest.post(path, data=page_values(guest, path, note="Kale", bank="Zanzibar", **{"signature.name": "Ben"}))
    sent = Sent(world.downtown, data_of(world.manager.api.get(f"{form.api}/recipients"))[0]["submission_id"])
    world.sql(
        """UPDATE submissions SET answers = answers || '{"verdict": "Pricey"}' WHERE id = %s""", sent.id
    )
    world.sql("UPDATE stages SET sent_at = now() WHERE submission_id = %s", sent.id)
    [copy] = copies(world, mailbox, address)
    # A manager can copy a supplier's link, so it must not show what only the owner may read.
    for text in (guest.read(path), copy):
        assert [word for word in ("Kale", "Zanzibar", "Pricey", "Ours") if word in text] == ["Kale"]
