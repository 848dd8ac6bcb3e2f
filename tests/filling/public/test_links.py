import io
import uuid

import altcha
import pytest

from tenant_app.core.settings import Turnstile
from tests.support import services, turnstile
from tests.support.clients import Pages, data_of, html_of, page_values, text_of
from tests.support.pictures import photo
from tests.support.world import NOTE, World, at_once, definition, fresh

TERMS = {"closes_at": "", "most": "", "per_hour": 30, "captcha": "none"}


class Guest:
    def __init__(self, app, token, address="203.0.113.1"):
        self.client, self.url = app.test_client(use_cookies=False), f"/api/v1/public/forms/{token}"
        self.client.environ_base["REMOTE_ADDR"] = address

    def create(self, values=None, headers=None, **body):
        body = {"idempotency_key": uuid.uuid4().hex, "values": values or {}, "submit": True, **body}
        return self.client.post(f"{self.url}/submissions", json=body, headers=headers)


def refusal(response):
    return response.status_code, response.json["code"]


@pytest.fixture
def form(world):
    return world.form()


@pytest.fixture
def guest(world, form):
    return Guest(world.app, form.share(world.manager))


def set_terms(world, form, **terms):
    assert world.manager.pages.send(f"{form.url}/share/terms", TERMS | terms).status_code == 302


def test_a_manager_makes_a_link_and_a_poster_and_a_guest_submits_with_no_script_or_cookie(app, world, form):
    page = html_of(world.manager.pages.send(f"{form.url}/share/link", follow_redirects=True))
    path = page.get_element_by_id("url").value.removeprefix("http://localhost:8000")
    poster = world.manager.pages.get(f"{form.url}/share/poster")
    assert path in text_of(poster)
    assert html_of(poster).xpath("//*[@class='qr']/svg")

    visitor = app.test_client(use_cookies=False)
    thanks = visitor.post(path, data=page_values(visitor, path, note="Table for 12"), follow_redirects=True)
    assert "Juniper has your answers" in text_of(thanks)
    assert "A guest Note Table for 12" in world.manager.pages.read(f"{form.url}/submissions")


def test_only_a_published_form_of_a_public_kind_has_a_link_and_keeps_it(world, form, guest):
    for other in (world.draft(), world.form(purpose="incident_report")):
        assert world.manager.api.post(f"{other.api}/link").status_code == 409
    form.republish(world.manager, definition(purpose="checklist"))
    assert refusal(guest.create(version=1)) == (409, "SCHEMA_UNPUBLISHED")


def test_an_unknown_link_or_a_deleted_form_is_not_found(app, world, form, guest):
    form.trash(world.manager)
    for visitor in (guest, Guest(app, "nothing"), Guest(app, "a%00b")):
        assert refusal(visitor.create()) == (404, "SCHEMA_NOT_FOUND")


def test_a_replaced_link_works_for_seven_days_and_revoking_is_immediate(app, world, form, guest):
    fresh_guest = Guest(app, form.share(world.manager, rotate=True))
    age = "UPDATE links SET expires_at = expires_at - %s::interval WHERE form_id = %s"
    world.sql(age, "167 hours", form.id)
    assert guest.create().status_code == 201
    world.sql(age, "1 hour", form.id)
    assert (refusal(guest.create()), fresh_guest.create().status_code) == ((410, "TOKEN_EXPIRED"), 201)
    assert world.manager.api.delete(f"{form.api}/link").status_code == 204
    assert refusal(fresh_guest.create()) == (410, "TOKEN_REVOKED")


def test_the_most_is_exact_under_a_race_and_a_replay_is_still_answered(world, form, guest):
    set_terms(world, form, most=3)
    drafts = [data_of(guest.create(submit=False), 201)["id"] for _ in range(3)]
    sends = [lambda one=one: guest.client.post(f"{guest.url}/submissions/{one}/submit") for one in drafts]
    responses = at_once(*sends, *[guest.create] * 4)
    assert sum(response.status_code == 410 for response in responses) == 4
    first, *_ = stored = form.submissions(world.manager)
    assert len(stored) == 3
    assert guest.client.post(f"{guest.url}/submissions/{first['id']}/submit").status_code == 200


def test_after_the_deadline_nothing_is_begun_or_finished(world, form, guest):
    draft = data_of(guest.create(submit=False), 201)
    set_terms(world, form, closes_at="2026-01-01T12:00")
    assert refusal(guest.create()) == refusal(
        guest.client.post(f"{guest.url}/submissions/{draft['id']}/submit")
    )
    assert "This form has closed." in text_of(guest.client.get(f"/f/{guest.url.rpartition('/')[2]}"))


def test_an_address_is_limited_by_the_hour_and_cannot_claim_to_be_another(app, world, form, guest):
    set_terms(world, form, per_hour=2)
    responses = at_once(
        *[lambda n=n: guest.create(headers={"X-Forwarded-For": f"198.51.100.{n}"}) for n in range(4)]
    )
    limited = [response for response in responses if response.status_code != 201]
    assert [refusal(response) for response in limited] == [(429, "RATE_LIMITED")] * 2
    assert 3000 < int(limited[0].headers["Retry-After"]) <= 3600
    token = guest.url.rpartition("/")[2]
    assert [Guest(app, token, f"2001:db8::{n}").create().status_code for n in range(3)] == [201, 201, 429]
    world.sql("UPDATE visits SET created_at = created_at - interval '1 hour' WHERE form_id = %s", form.id)
    assert guest.create().status_code == 201


def test_behind_a_configured_proxy_the_forwarded_address_counts(environment, tmp_path):
    app = services.build(environment | services.new_storage(tmp_path) | {"SIDEWORK_TRUSTED_PROXIES": "1"})
    world = World(app)
    guest = Guest(app, (form := world.form()).share(world.manager))
    set_terms(world, form, per_hour=1)
    forwarded = ("198.51.100.1", "198.51.100.2", "192.0.2.7, 198.51.100.2")
    assert [guest.create(headers={"X-Forwarded-For": one}).status_code for one in forwarded] == [
        201,
        201,
        429,
    ]


def test_a_guest_request_asks_for_a_proof_of_work_which_is_good_once(app, world):
    guest = Guest(app, world.form(NOTE | {"required": True}, purpose="public_request").share(world.manager))
    for bad in ("", "nonsense", "e30="):
        assert guest.create({"note": "x"}, captcha=bad).json["errors"].keys() == {"captcha"}
    challenge = altcha.Challenge.from_dict(data_of(guest.client.get(f"{guest.url}/challenge")))
    solved = altcha.Payload(challenge, altcha.solve_challenge(challenge)).to_base64()
    assert [
        guest.create(values, captcha=solved).status_code for values in ({}, {"note": "x"}, {"note": "x"})
    ] == [422, 201, 422]


def test_turnstile_is_asked_if_it_is_chosen(world, form, guest, configure):
    with turnstile.running() as url:
        configure(turnstile=Turnstile(site_key=turnstile.SITE_KEY, secret_key=turnstile.SECRET, url=url))
        set_terms(world, form, captcha="turnstile")
        assert [guest.create(captcha=token).status_code for token in ("robot", turnstile.TOKEN)] == [422, 201]
        configure(turnstile=Turnstile(site_key="site", secret_key=turnstile.SECRET, url=f"{url}/moved"))
        assert guest.create(captcha=turnstile.TOKEN).status_code == 503


def test_uploads_from_one_address_are_limited_even_when_each_is_refused(app, world, configure):
    form = world.form(fresh("image"))
    token = form.share(world.manager)
    set_terms(world, form, per_hour=1)
    guest, neighbor = Guest(app, token), Guest(app, token, "203.0.113.2")
    url = f"{guest.url}/submissions/{data_of(guest.create(submit=False), 201)['id']}/files/image"

    def upload(who):
        return who.client.post(url, data={"file": (io.BytesIO(b"no picture"), "a.jpg")}).status_code

    assert [upload(guest) for _ in range(21)] == [422] * 20 + [429]
    page = page_values(neighbor.client, f"/f/{token}")
    for _ in range(20):
        files = {"upload.image": (io.BytesIO(b"no picture"), "a.jpg")}
        assert neighbor.client.post(f"/f/{token}", data=page | files).status_code == 422
    assert upload(neighbor) == 429
    configure(demo=True)
    assert upload(guest) == 422


def test_a_guest_is_never_shown_restricted_answers_their_address_or_the_list_of_people(app, world):
    world.person("Ana Ruiz")
    fields = (
        fresh("email"),
        fresh("text") | {"read": {"none": ["crew"]}},
        fresh("date") | {"write": {"none": ["crew"]}},
    )
    token = (form := world.form(NOTE, fresh("person") | {"required": True}, *fields)).share(world.manager)
    guest, values = Guest(app, token), {"note": "Hi", "email": "guest@example.com", "text": "Private"}
    assert data_of(guest.create(values), 201)["values"] == {"note": "Hi"}
    assert form.submissions(world.manager)[0]["values"] == values
    assert guest.create({"date": "2026-01-01"}).status_code == 422
    assert [field["key"] for field in data_of(guest.client.get(guest.url))["definition"]["fields"]] == [
        "note",
        "email",
        "text",
    ]
    assert "Ana Ruiz" not in world.manager.pages.get(f"/f/{token}").text


def test_a_draft_is_saved_told_of_a_new_version_given_a_file_and_submitted_once(app, world):
    guest = Guest(app, (form := world.form(NOTE, fresh("image"))).share(world.manager))
    url = f"{guest.url}/submissions/{data_of(guest.create(submit=False), 201)['id']}"
    form.republish(world.manager, definition(title="Changed"))
    assert data_of(guest.client.put(url, json={"values": {"note": "Hi"}}))["form_changed"] is True
    assert (
        guest.client.post(f"{url}/files/image", data={"file": (io.BytesIO(photo()), "a.jpg")}).status_code
        == 201
    )
    assert data_of(guest.client.post(f"{url}/submit"))["status"] == "submitted"
    assert refusal(guest.client.put(url, json={"values": {}})) == (409, "SUBMISSION_ALREADY_SUBMITTED")


def test_a_guest_reaches_only_their_own_draft(app, world, form, guest):
    members = form.submit(world.crew, {"note": "Staff"}, submit=False)["id"]
    elsewhere = data_of(Guest(app, world.form().share(world.manager)).create(submit=False), 201)["id"]
    assert [
        guest.client.put(f"{guest.url}/submissions/{one}", json={}).status_code
        for one in (members, elsewhere)
    ] == [404, 404]
    mine = data_of(guest.create({"note": "Mine"}, idempotency_key="1", submit=False), 201)
    assert data_of(guest.create({"note": "Mine"}, idempotency_key="1", submit=False)) == mine
    assert data_of(guest.create(idempotency_key="1", submit=False), 201)["values"] == {}
    assert world.manager.api.get(f"{world.downtown.api}/submissions/{mine['id']}").status_code == 404
    assert Pages(app).get(f"{world.downtown.url}/submissions/{mine['id']}").status_code == 302
