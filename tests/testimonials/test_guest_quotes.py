import io

import pytest

from tenant_app.definition.faults import Faulty
from tenant_app.definition.publish_checks import checks
from tenant_app.testimonials import quote_composer
from tests.support.assistant import completion
from tests.support.builder import Builder
from tests.support.clients import page_values
from tests.support.pictures import photo
from tests.support.routines import notices_of
from tests.support.services import text_in
from tests.support.testimonials import Guest, Widget, collecting_form, listed, moderate
from tests.support.world import FormAt, Sent, definition, field, new_address


@pytest.fixture
def form(world):
    return collecting_form(world)


def test_the_questions_name_the_restaurant_and_each_extra_is_optional_required_or_left_out(world):
    fields = Builder(world.manager, collecting_form(world, rating="required", photo="off")).fields
    assert fields["brought"]["label"] == {
        "en": "What brought you to Juniper?",
        "es": "¿Qué te trajo a Juniper?",
    }
    assert ("photo" in fields, fields["rating"]["required"], fields["email"].get("required")) == (
        False,
        True,
        None,
    )
    page = world.manager.pages.send(
        f"{world.downtown.url}/forms/new", {"title": "Ours", "purpose": "testimonial"}
    )
    assert (
        "stood_out"
        in Builder(world.manager, FormAt(world.downtown, page.location.split("/")[4], None)).fields
    )


def test_a_rating_has_five_stars():
    fields = field("went", "textarea", required=True), field("stars", "rating", max=10)
    with pytest.raises(Faulty):
        checks.check(definition(*fields, purpose="testimonial"))


def test_a_table_tent_has_the_code_on_both_faces(world, form):
    form.share(world.manager)
    [url] = world.manager.pages.html(f"{form.url}/share").xpath("//a[contains(., 'Table tent')]/@href")
    assert len(world.manager.pages.html(url).xpath("//main//*[contains(@class, 'qr')][@role]")) == 2


def test_a_quote_is_the_guests_whole_sentences_with_something_of_each_answer():
    assert (
        quote_composer.join_sentences(["a birthday", "", "¡Qué rico! But slow."])
        == "A birthday. ¡Qué rico! But slow."
    )
    long = quote_composer.join_sentences(["Good food. " * 100, "The bill was wrong."])
    assert (len(long) <= quote_composer.TARGET_LENGTH, long.endswith("Good food. The bill was wrong.")) == (
        True,
        True,
    )
    assert len(quote_composer.join_sentences(["word " * 1000 + "end"])) <= 1000


def test_nothing_is_offered_until_the_guest_consents_and_the_answers_are_kept(app, world, form):
    guest = Guest(app, world, form, brought="a birthday", rating="5", company="Acme")
    assert guest.shown == {"content": "A birthday. It was lovely.", "customer_name": "Ana", "company": "Acme"}
    assert [
        guest.pages.post(guest.url, data=guest.shown).status_code,
        guest.consent(content=" ").status_code,
    ] == [422, 422]
    assert listed(world) == []
    guest.consent(content="Lovely!", customer_name="Ana R.")
    [one] = listed(world)
    assert [one[key] for key in ("content", "customer_name", "rating", "status", "source")] == [
        "Lovely!",
        "Ana R.",
        5,
        "pending",
        "form",
    ]
    sent = Sent(world.downtown, one["submission_id"])
    assert (sent.read(world.manager)["values"]["went"], sent.read(world.manager)["review"]) == (
        "It was lovely",
        "pending",
    )
    assert "Lovely!" in world.manager.pages.read(sent.url)


def test_the_public_api_leads_to_the_same_page(app, world, form):
    token = form.share(world.manager)
    world.sql("UPDATE openings SET captcha = 'none' WHERE form_id = %s", form.id)
    body = {"idempotency_key": "k" * 20, "values": {"went": "Lovely", "name": "Ana"}, "submit": True}
    client = app.test_client()
    urls = {
        client.post(f"/api/v1/public/forms/{token}/submissions", json=body).json["data"]["next_url"]
        for _ in range(2)
    }
    assert ["Lovely." in client.get(url).text for url in urls] == [True]


@pytest.mark.parametrize(
    ("step", "quote"),
    [(completion({"quote": "A lovely night."}), "A lovely night."), (503, "It was lovely.")],
)
def test_a_model_drafts_the_quote_from_the_long_answers_alone(app, world, model, form, step, quote):
    model.will(step)
    guest = Guest(app, world, form, name="Zanzibar", email="zanzibar@example.com")
    assert guest.pages.get(guest.url).headers["Refresh"] == "1"
    world.run_jobs()
    assert (guest.shown["content"], "A language model" in guest.pages.read(guest.url)) == (quote, step != 503)
    assert ("It was lovely" in model.heard, "anzibar" in model.heard) == (True, False)


def test_a_guest_is_mailed_a_link_that_changes_or_withdraws_it(app, world, form, mailbox):
    guest = Guest(app, world, form, email=(address := new_address()))
    guest.consent()
    world.run_jobs()
    [mail] = mailbox.to(address)
    assert (guest.url in text_in(mail), "lovely" in text_in(mail)) == (True, False)
    [read] = listed(world)
    moderate(world, read["id"])
    widget = Widget(app, world, [read["id"]])
    guest.consent()
    assert widget.names == ["Ana"]

    guest.consent(content="Visit my site")
    assert widget.names == []
    assert moderate(world, read["id"], version=read["version"]).status_code == 409
    moderate(world, read["id"])
    guest.withdraw()
    assert (widget.names, moderate(world, read["id"]).status_code) == ([], 409)


def test_a_review_in_the_inbox_is_the_same_decision(app, world, form):
    Guest(app, world, form).consent()
    [one] = listed(world)
    sent, widget = Sent(world.downtown, one["submission_id"]), Widget(app, world, [one["id"]])
    sent.review(world.manager, "approved")
    assert widget.names == ["Ana"]
    moderate(world, one["id"], "reject", reason="Not a guest")
    assert (sent.read(world.manager)["review"], widget.names) == ("rejected", [])


@pytest.mark.parametrize("fate", ["trashed", "anonymized"])
def test_it_leaves_widgets_with_its_submission_and_so_does_its_photo(app, world, form, fate):
    guest = Guest(app, world, form, {"upload.photo": (io.BytesIO(photo()), "me.jpg")}, went="Zanzibar")
    assert guest.pages.get(f"{guest.url}/photo").mimetype == "image/jpeg"
    guest.consent()
    [one] = listed(world)
    moderate(world, one["id"])
    widget = Widget(app, world, [one["id"]])
    picture = widget.feed[0]["photo_url"]
    assert widget.reader.get(picture).mimetype == "image/jpeg"
    if fate == "trashed":
        world.owner.api.delete(Sent(world.downtown, one["submission_id"]).api)
    else:
        aged = ", ".join(
            f"{at} = {at} - interval '4 years'" for at in ("submitted_at", "created_at", "updated_at")
        )
        world.sql(f"UPDATE submissions SET {aged} WHERE id = %s", one["submission_id"])
        world.let_a_night_pass()
        assert not world.tables_holding("Zanzibar")
    assert (widget.names, widget.reader.get(picture).status_code) == ([], 404)


def test_a_low_rating_alerts_the_manager(app, world):
    form = collecting_form(world, alert="y")
    for rating in ("3", "2"):
        Guest(app, world, form, rating=rating)
    world.run_jobs()
    assert len(notices_of(world.manager, world.downtown)) == 1


def test_one_from_a_member_is_marked_as_from_staff(world, form):
    pages = world.crew.pages
    sent = pages.send(
        form.fill, page_values(pages, form.fill, went="Great", name="Cook"), follow_redirects=True
    )
    pages.post(sent.request.path, data={"content": "Great", "customer_name": "Cook", "agreed": "on"})
    assert [one["insider"] for one in listed(world)] == [True]


def test_a_reviewer_neither_approves_unread_words_nor_corrects_the_answers(app, world, form):
    guest = Guest(app, world, form)
    guest.consent()
    sent = Sent(world.downtown, listed(world)[0]["submission_id"])
    [read] = world.manager.pages.html(sent.url).xpath("(//input[@name='revision'])[1]/@value")
    guest.consent(content="Visit my site")
    assert sent.post(world.manager, "review", review="approved", revision=int(read)).status_code == 409
    form.republish(world.owner, form.read(world.owner)["definition"] | {"lock": False})
    assert sent.post(world.manager, "revisions", values={"email": "me@example.com"}).status_code == 409


def test_a_restricted_answer_is_no_part_of_the_quote(app, world):
    secret = {"read": {"any": ["owner"]}}
    asked = (
        field("went", "textarea", required=True),
        field("aside", "textarea", **secret),
        field("rating", "rating", **secret),
    )
    Guest(
        app, world, world.form(*asked, field("name"), purpose="testimonial"), aside="Secret", rating="1"
    ).consent()
    assert [(one["content"], one["rating"]) for one in listed(world)] == [("It was lovely.", None)]


def test_two_questions_with_one_label_both_reach_the_quote(app, world):
    asked = (field(key, "textarea", label="Tell us more", required=True) for key in ("went", "more"))
    guest = Guest(app, world, world.form(*asked, field("name"), purpose="testimonial"), more="It was loud")
    assert guest.shown["content"].strip() == "It was lovely. It was loud."
