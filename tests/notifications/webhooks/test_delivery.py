import base64
import datetime as dt
import hmac
import re
import signal

import pytest

from tenant_app.core import jobs
from tenant_app.core.embedded import valkey
from tenant_app.core.embedded.data_folder import DataFolder
from tenant_app.notifications.webhooks import webhook_setup
from tests.support import services
from tests.support.clients import data_of, html_of
from tests.support.receiver import Receiver
from tests.support.webhooks import Hook
from tests.support.world import NOTE, World, field, fresh


@pytest.fixture
def form(world):
    return world.form(NOTE, field("home", pii=True), field("pay", read={"any": ["owner"]}))


@pytest.fixture
def hook(world, form, receiver):
    return Hook(world.manager, form, f"{receiver.url}?token=hunter2")


def is_signed(request, secret):
    """Worked out by hand from the Standard Webhooks specification."""
    signed = (
        f"{request.headers['webhook-id']}.{request.headers['webhook-timestamp']}.".encode() + request.body
    )
    digest = hmac.digest(base64.b64decode(secret.removeprefix("whsec_")), signed, "sha256")
    return request.headers["webhook-signature"] == f"v1,{base64.b64encode(digest).decode()}"


def test_a_submission_arrives_signed_and_the_address_and_secret_are_not_stored_as_they_are(
    world, form, hook, receiver
):
    sent = form.send(world.crew, {"note": "Muñoz"})
    world.run_jobs()
    [request] = receiver.requests
    assert (request.path, is_signed(request, hook.secret)) == ("/hook?token=hunter2", True)
    assert (request.json["type"], request.json["data"]["id"]) == ("submission.submitted", sent.id)
    assert request.json["data"]["values"] == {"note": "Muñoz"}
    assert world.tables_holding("hunter2") | world.tables_holding(hook.secret[6:]) == set()


def test_calls_wait_on_a_queue_of_their_own(world, form, hook):
    world.run_jobs()
    form.submit(world.crew, {})
    with world.app.app_context():
        jobs.relay()
        waiting = {job.description.partition(":")[2] for job in jobs.queue("webhooks").jobs}
    assert waiting == {"call_about_submission"}


def test_personal_fields_go_only_if_switched_on_and_none_that_its_maker_may_not_read(
    world, form, hook, receiver
):
    personal = Hook(world.manager, form, f"{receiver.url}/personal", personal=True)
    owners = Hook(world.owner, form, f"{receiver.url}/owner")
    form.submit(world.crew, {"note": "a", "home": "b", "pay": "c"})
    world.run_jobs()
    assert {one.path: sorted(one.json["data"]["values"]) for one in receiver.requests} == {
        "/hook?token=hunter2": ["note"],
        "/hook/personal": ["home", "note"],
        "/hook/owner": ["note", "pay"],
    }
    assert [world.manager.pages.get(one.url).status_code for one in (personal, owners)] == [200, 403]


def test_every_event_is_sent_and_a_drafts_answers_are_not(world, receiver):
    form = world.form(
        field("facts", "section", review=True),
        fresh("person") | {"required": True},
        NOTE,
        field("reply", "section", filled_by="subject"),
        field("statement"),
        purpose="write_up",
    )
    Hook(world.manager, form, receiver.url, events=list(webhook_setup.EVENTS))
    sent = form.send(world.manager, {"person": world.person("Ana", world.crew), "note": "a"}, submit=False)
    for person, step, body in (
        (world.manager, "submit", {}),
        (world.owner, "revisions", {"values": {"note": "b"}}),
        (world.owner, "sections/reply/refusal", {}),
        (world.owner, "review", {"review": "approved"}),
    ):
        world.run_jobs()
        assert sent.post(person, step, **body).status_code in (200, 204)
    world.run_jobs()
    assert sorted(receiver.events) == sorted(webhook_setup.EVENTS)
    assert receiver.requests[0].json["data"]["values"] == {}


@pytest.mark.parametrize("status", [500, 503, 408, 429])
def test_it_retries_on_its_schedule_and_then_gives_up(world, hook, receiver, status):
    receiver.answer(status)
    hook.test()
    for tries, minutes in enumerate((1, 5, 30, 120, 480), 1):
        [call] = hook.log
        pause = dt.datetime.fromisoformat(call["next_at"]) - dt.datetime.fromisoformat(
            call["attempts"][-1]["at"]
        )
        assert (len(receiver.requests), round(pause.total_seconds() / 60)) == (tries, minutes)
        world.let_time_pass(f"{minutes} minutes")
    world.let_time_pass("1 year")
    assert (hook.log[0]["status"], len(receiver.requests)) == ("dead", 6)
    assert len({request.headers["webhook-id"] for request in receiver.requests}) == 1


@pytest.mark.parametrize("status", [400, 401, 404, 410])
def test_another_refusal_fails_at_once_and_can_be_replayed(world, hook, receiver, status):
    receiver.answer(status, "<h1>No</h1>" + "x" * 9000)
    call = hook.test()
    assert (call["status"], call["attempts"][0]["reply"]) == ("failed", "<h1>No</h1>".ljust(500, "x"))
    assert "<h1>No</h1>" in world.manager.pages.read(hook.url)
    receiver.answer(204)
    world.manager.pages.send(f"{hook.url}/deliveries/{call['id']}/replay")
    world.run_jobs()
    assert [one["status"] for one in hook.log[0]["attempts"]] == [status, 204]


def test_a_replay_calls_off_the_retry(world, hook, receiver):
    receiver.answer(500)
    call = hook.test()
    receiver.answer(200)
    data_of(world.manager.api.post(f"{hook.api}/deliveries/{call['id']}/replay"), 202)
    world.let_time_pass("1 day")
    assert (hook.log[0]["status"], len(receiver.requests)) == ("delivered", 2)


def test_it_is_set_up_on_a_page_that_shows_its_secret_once(world, form, receiver):
    pages, url = world.manager.pages, f"{form.url}/webhooks"
    settings = {"url": receiver.url, "events": "submission.reviewed", "active": "y"}
    assert pages.send(f"{url}/new", settings | {"url": "ftp://127.0.0.1"}).status_code == 422
    assert "whsec_" in pages.send(f"{url}/new", settings).text
    [own] = html_of(pages.get(url)).xpath("//ul[@class='rows']//a/@href")
    assert "whsec_" not in pages.get(own).text
    [secret] = re.findall(r"whsec_[\w+/=]+", pages.send(f"{own}/secret").text)[:1]
    pages.send(f"{own}/test")
    world.run_jobs()
    assert (receiver.events, is_signed(receiver.requests[0], secret)) == (["webhook.test"], True)
    pages.send(own, {"url": receiver.url, "events": "submission.submitted"})
    form.submit(world.crew, {})
    world.run_jobs()
    assert len(receiver.requests) == 1


def test_a_new_secret_key_is_explained_in_the_log(hook, configure, receiver):
    configure(secret_key="another key, of quite enough length too")
    assert (hook.test()["attempts"][0]["error"], receiver.requests) == ("key_changed", [])


def test_erasure_reaches_replies_and_what_is_replayed(world, receiver):
    form = world.form(field("home", pii=True), retention_days=30)
    hook = Hook(world.manager, form, receiver.url, personal=True)
    receiver.answer(200, "Got Elm St")
    form.submit(world.crew, {"home": "Elm St"})
    world.run_jobs()
    world.sql("UPDATE submissions SET submitted_at = '2020-01-01' WHERE form_id = %s", form.id)
    world.let_a_night_pass()
    assert world.tables_holding("Elm St") == set()
    world.manager.api.post(f"{hook.api}/deliveries/{hook.log[0]['id']}/replay")
    world.run_jobs()
    assert [one.json["data"]["values"] for one in receiver.requests] == [{"home": "Elm St"}, {}]


def test_it_arrives_though_the_queue_server_is_killed_and_emptied_after_the_commit(
    environment, tmp_path_factory
):
    folder = DataFolder.create(path := tmp_path_factory.mktemp("q"))
    storage = services.new_storage(path) | {"SIDEWORK_WEBHOOK_NETWORKS": "127.0.0.1"}
    with Receiver() as receiver:
        with valkey.running(folder, path) as (url, server):
            world = World(services.build(environment | storage | {"REDIS_URL": url}))
            Hook(world.manager, form := world.form(), receiver.url)
            sent = form.send(world.crew, {"note": "Ice"})
            with world.app.app_context():
                jobs.relay()
                assert jobs.queue("webhooks").count
            server.stop_signal = signal.SIGKILL
        with valkey.running(folder, path):
            with world.app.app_context():
                assert jobs.redis().dbsize() == 0
            world.run_jobs()
            assert receiver.requests == []
            world.let_time_pass(f"{jobs.LEASE.seconds} seconds")
    assert [request.json["data"]["id"] for request in receiver.requests] == [sent.id]


def test_it_is_changed_given_a_new_secret_and_deleted(world, form, receiver):
    api, url = world.manager.api, f"{form.api}/webhooks"
    first, second = (world.manager.made(url, url=receiver.url, active=False) for _ in range(2))
    data_of(api.put(f"{url}/{first}", json={"url": f"{receiver.url}?moved"}))
    secret = data_of(api.post(f"{url}/{first}/secret"))["secret"]
    world.manager.pages.send(f"{form.url}/webhooks/{second}/delete")
    assert [(one["id"], one["secret"]) for one in data_of(api.get(url))] == [(first, None)]
    form.submit(world.crew, {})
    world.run_jobs()
    assert api.delete(f"{url}/{first}").status_code == 204
    form.submit(world.crew, {})
    world.run_jobs()
    assert [(one.path, is_signed(one, secret)) for one in receiver.requests] == [("/hook?moved", True)]


def test_a_retry_carries_no_answers_once_the_form_is_in_the_trash(world, form, hook, receiver):
    receiver.answer(503)
    form.submit(world.crew, {"note": "a"})
    world.run_jobs()
    form.trash(world.manager)
    world.let_time_pass("2 minutes")
    assert [one.json["data"]["values"] for one in receiver.requests] == [{"note": "a"}, {}]


def test_restoring_a_webhook_does_not_pass_the_limit(world, form, hook, receiver, monkeypatch):
    monkeypatch.setattr(webhook_setup, "MAX_WEBHOOKS", 1)
    world.manager.api.delete(hook.api)
    second = Hook(world.manager, form, receiver.url)
    world.restore("webhooks", hook.api.rpartition("/")[2])
    assert world.manager.api.get(f"{hook.api}/deliveries").status_code == 404
    world.manager.api.delete(second.api)
    world.restore("webhooks", hook.api.rpartition("/")[2])
    assert hook.log == []
