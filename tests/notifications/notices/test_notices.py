import io

import pytest

from tenant_app.core.authorization import Role
from tests.support.clients import Pages, data_of, html_of
from tests.support.pictures import photo
from tests.support.services import free_port, link_in, text_in
from tests.support.world import NOTE, field, fresh


@pytest.fixture
def form(world):
    assert world.manager
    return world.form(NOTE, field("home", pii=True), review=True, title={"en": "Line check", "es": "Línea"})


def subjects(mailbox, person):
    return [message["Subject"] for message in mailbox.to(person.email)]


def notices(world, person):
    return data_of(person.api.get(f"{world.downtown.api}/notices"))


def put(world, person, path, **body):
    return person.api.put(f"{world.downtown.api}/{path}", json=body)


def test_the_submitter_the_reviewers_and_then_the_author_are_told_from_jobs(world, mailbox, form):
    assert world.viewer
    sent = form.send(world.crew, {"note": "<b>Ice</b>", "home": "Elm St"})
    assert subjects(mailbox, world.crew) == []
    world.run_jobs()
    sent.review(world.manager, "rejected", note="Wrong fridge")
    world.run_jobs()
    assert subjects(mailbox, world.crew) == ["We have received “Line check”", "Rejected: “Line check”"]
    assert subjects(mailbox, world.manager) == ["“Line check” needs review"]
    assert subjects(mailbox, world.viewer) == subjects(mailbox, world.owner) == []
    [review], outcome = mailbox.to(world.manager.email), mailbox.to(world.crew.email)[1]
    assert link_in(review).endswith(sent.url)
    assert "&lt;b&gt;Ice" in text_in(review, "html")
    assert "Elm St" not in text_in(review)
    assert "Wrong fridge" in text_in(outcome)
    assert [one["subject"] for one in notices(world, world.crew)] == subjects(mailbox, world.crew)[::-1]


def test_head_office_hears_only_of_a_location_with_no_other_reviewer(world, mailbox, form):
    form.submit(world.manager, {})
    world.run_jobs()
    assert subjects(mailbox, world.owner) == ["“Line check” needs review"]


def test_a_private_form_mails_no_answers_and_a_checklist_no_receipt(world, mailbox):
    world.form(purpose="checklist").submit(world.crew, {"note": "Fine"})
    world.form(purpose="incident_report").submit(world.crew, {"note": "Burn"})
    world.run_jobs()
    [receipt] = mailbox.to(world.crew.email)
    assert "Burn" not in text_in(receipt)


def test_a_guests_receipt_is_in_their_language_and_repeats_nothing_they_typed(app, world, mailbox):
    form, address = world.form(NOTE, fresh("email")), f"guest.{world.tenant_id}@example.com"
    body = {"idempotency_key": "k" * 32, "values": {"note": "Buy pills", "email": address}, "submit": True}
    url = f"/api/v1/public/forms/{form.share(world.manager)}/submissions"
    data_of(Pages(app).post(url, json=body, headers={"Accept-Language": "es"}), 201)
    world.run_jobs()
    [receipt] = mailbox.to(address)
    assert (receipt["Subject"], "pills" in receipt.as_string()) == ("Recibimos “Line check”", False)
    assert "notices" not in world.tables_holding(address)


def test_mail_has_the_recipients_language_and_the_tenants_look(world, mailbox, form):
    brand = {
        "name": "Juniper",
        "color": "#7a1f5c",
        "language": "en",
        "logo": (io.BytesIO(photo()), "logo.jpg"),
    }
    assert world.owner.pages.send(f"{world.head_office.url}/organization", brand).status_code == 302
    sender = {"name": "Juniper, Ñ <HQ>", "reply_to": "hq@example.com"}
    assert world.owner.pages.send(f"{world.head_office.url}/organization/mail", sender).status_code == 302
    world.sql("UPDATE users SET language = 'es' WHERE id = %s", world.manager.id)
    form.submit(world.crew, {})
    world.run_jobs()
    [message] = mailbox.to(world.manager.email)
    assert message["Subject"] == "“Línea” necesita revisión"
    assert (message["From"].addresses[0].display_name, message["Reply-To"]) == tuple(sender.values())
    [logo] = (part for part in message.walk() if part.get_content_maintype() == "image")
    assert f"cid:{logo['Content-ID'].strip('<>')}" in text_in(message, "html")
    assert "#7a1f5c" in text_in(message, "html")


def test_users_text_cannot_add_a_header(world, mailbox):
    world.form(title="Log\r\nBcc: spy@example.com").submit(world.crew, {})
    assert (
        put(world, world.owner, "mail/sender", reply_to="a@example.com\nBcc: b@example.com").status_code
        == 422
    )
    data_of(put(world, world.owner, "mail/sender", name="HQ\nBcc: spy@example.com"))
    world.run_jobs()
    [message] = mailbox.to(world.crew.email)
    assert (message["Bcc"], len(message["From"].addresses)) == (None, 1)


def test_a_tenant_rewords_a_notice_and_goes_back_to_the_usual(world, mailbox, form):
    url = f"{world.head_office.url}/organization/mail/receipt/en"
    assert html_of(world.owner.pages.get(url)).xpath("//@value[contains(., '[Form]')]")
    assert world.owner.pages.send(url, {"subject": "[Outcome]", "body": ""}).status_code == 422
    world.owner.pages.send(
        url, {"subject": "Got [form], [Name]", "body": "{{ 7 * 7 }} %(form)s at [Location]"}
    )
    form.submit(world.crew, {})
    world.run_jobs()
    [message] = mailbox.to(world.crew.email)
    assert message["Subject"] == notices(world, world.crew)[0]["subject"] == "Got Line check, Crew"
    assert "{{ 7 * 7 }} %(form)s at Downtown" in text_in(message)
    assert put(world, world.manager, "mail/wordings", kind="receipt", language="en").status_code == 403
    assert data_of(put(world, world.owner, "mail/wordings", kind="receipt", language="en"))["subject"] == (
        "We have received “[Form]”"
    )


def test_each_user_chooses_at_once_a_daily_digest_or_none(world, mailbox, form):
    quiet = world.member(Role.MANAGER)
    world.manager.pages.send(f"{world.downtown.url}/notices", {"pace": "daily"})
    data_of(put(world, quiet, "notices/preference", pace="none"))
    seen, *_ = (form.send(world.crew, {}) for _ in range(3))
    world.run_jobs()
    assert subjects(mailbox, world.manager) == []
    world.manager.pages.get(seen.url)
    for _ in range(2):
        world.let_a_night_pass()
    assert (subjects(mailbox, world.manager), subjects(mailbox, quiet)) == (["2 notices from Juniper"], [])
    assert len(notices(world, quiet)) == 3


def test_the_app_counts_unread_notices_until_they_are_seen(world, form):
    form.submit(world.crew, {})
    world.run_jobs()
    bell = "string(//a[contains(@href, '/notices')])"
    assert "1" in html_of(world.manager.pages.get(f"{world.downtown.url}/inbox")).xpath(bell)
    assert "“Line check” needs review" in world.manager.pages.read(f"{world.downtown.url}/notices")
    assert [one["read"] for one in notices(world, world.manager)] == [True]


def test_a_notice_goes_with_the_right_to_read_what_it_is_about(world, mailbox, form):
    data_of(put(world, world.manager, "notices/preference", pace="daily"))
    form.submit(world.crew, {})
    world.run_jobs()
    world.sql("UPDATE memberships SET role = 'crew' WHERE id = %s", world.manager.membership_id)
    world.let_a_night_pass()
    assert notices(world, world.manager) == subjects(mailbox, world.manager) == []


def test_whoever_is_next_is_told_of_their_turn(world, mailbox):
    form = world.form(
        field("facts", "section"),
        fresh("person") | {"required": True},
        field("reply", "section", filled_by="subject"),
        NOTE,
        purpose="write_up",
    )
    sent, witness = (
        form.send(world.manager, {"person": world.person("Ana", world.crew)}),
        world.member(Role.CREW),
    )
    data_of(sent.post(world.manager, "sections/reply/witness", user_id=str(witness.id)))
    world.run_jobs()
    assert subjects(mailbox, world.crew) == ["“Line check” is waiting for you"]
    assert subjects(mailbox, witness) == ["You are asked to be a witness"]


def test_mail_that_the_server_cannot_take_is_sent_later_once(world, mailbox, form, configure):
    configure(smtp_url=type(world.app.extensions["settings"].smtp_url)(f"smtp://127.0.0.1:{free_port()}"))
    form.submit(world.crew, {})
    world.run_jobs()
    assert len(notices(world, world.crew)) == 1
    configure(smtp_url=type(world.app.extensions["settings"].smtp_url)(mailbox.url))
    for _ in range(2):
        world.let_time_pass("1 minute")
    assert len(mailbox.to(world.crew.email)) == 1


def test_the_api_reads_back_the_settings_and_marks_notices_as_read(world, form):
    def get(path):
        return data_of(world.owner.api.get(f"{world.downtown.api}/{path}"))

    sender = {"name": "Juniper Team", "reply_to": "team@example.com"}
    words = {"kind": "receipt", "language": "es", "subject": "Recibido", "body": "Gracias"}
    for path, body in (("mail/sender", sender), ("notices/preference", {"pace": "daily"})):
        data_of(put(world, world.owner, path, **body))
        assert get(path) == body
    data_of(put(world, world.owner, "mail/wordings", **words))
    assert words in get("mail/wordings")

    form.submit(world.crew, {})
    world.run_jobs()
    assert [one["read"] for one in notices(world, world.manager)] == [False]
    assert world.manager.api.post(f"{world.downtown.api}/notices/read").status_code == 204
    assert [one["read"] for one in notices(world, world.manager)] == [True]
