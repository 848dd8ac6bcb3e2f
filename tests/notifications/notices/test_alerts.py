import pytest

from tenant_app.notifications.notices import alerts
from tests.support.clients import data_of
from tests.support.services import text_in
from tests.support.world import NOTE, definition, field

SEVERITY = field("severity", "radio", options=["minor", "critical"])
CRITICAL = {"all": [{"field": "severity", "op": "equals", "value": "critical"}]}
MANAGERS = {"any": ["manager"]}


@pytest.fixture
def outside(world):
    return f"insurer.{world.tenant_id}@example.com"


def add(person, form, **rule):
    rule = {"name": "Critical", "condition": CRITICAL, "roles": ["owner"], **rule}
    return person.api.post(f"{form.api}/alerts", json=rule)


def test_a_rule_tells_its_roles_and_addresses_once(world, mailbox, outside):
    form = world.form(SEVERITY, NOTE, field("home", pii=True), field("pay", read=MANAGERS))
    data_of(add(world.manager, form, addresses=[outside.upper(), world.owner.email]), 201)
    form.submit(world.crew, {"severity": "minor"})
    sent = form.send(
        world.crew, {"severity": "critical", "note": "Fire", "home": "Elm St", "pay": "Zanzibar"}
    )
    world.run_jobs()
    data_of(sent.post(world.manager, "revisions", values={"note": "Big fire"}))
    world.run_jobs()
    [to_owner], [to_outside] = mailbox.to(world.owner.email), mailbox.to(outside)
    assert to_owner["Subject"] == to_outside["Subject"] == "Critical: “Line check” at Downtown"
    assert [word for word in ("Fire", "Elm St", "Zanzibar") if word in text_in(to_outside)] == ["Fire"]
    assert mailbox.to(world.manager.email) == mailbox.to(world.neighbor.email) == []


def test_a_correction_can_raise_it(world, mailbox):
    form = world.form(SEVERITY)
    add(world.manager, form)
    sent = form.send(world.crew, {"severity": "minor"})
    world.run_jobs()
    sent.post(world.manager, "revisions", values={"severity": "critical"})
    world.run_jobs()
    assert len(mailbox.to(world.owner.email)) == 1


def test_an_alert_does_not_tell_a_role_what_it_may_not_read(world, mailbox):
    form = world.form(SEVERITY | {"read": MANAGERS})
    assert add(world.owner, form).status_code == 422
    data_of(add(world.manager, form, roles=["owner", "manager"]), 201)
    assert data_of(world.owner.api.get(f"{form.api}/alerts")) == []
    form.submit(world.crew, {"severity": "critical"})
    world.run_jobs()
    assert [len(mailbox.to(person.email)) for person in (world.owner, world.manager)] == [0, 1]


@pytest.mark.parametrize(
    ("rule", "path"),
    [
        ({"name": ""}, "name"),
        ({"roles": []}, "roles"),
        ({"addresses": ["nobody"]}, "addresses"),
        ({"condition": {"field": "gone", "op": "empty"}}, "condition"),
        ({"condition": {"field": "severity", "op": "equals", "value": "huge"}}, "condition"),
        ({"condition": {"some": 1}}, "condition"),
    ],
)
def test_a_bad_rule_is_refused_by_its_part(world, rule, path):
    assert add(world.manager, world.form(SEVERITY), **rule).json["errors"].keys() == {path}


def test_a_rule_whose_question_is_gone_says_so_and_breaks_nothing(world, mailbox):
    form = world.form(SEVERITY)
    alert = data_of(add(world.manager, form), 201)
    form.republish(world.manager, definition(NOTE))
    assert "No longer fits the form" in world.manager.pages.read(f"{form.url}/alerts")
    assert world.manager.pages.get(f"{form.url}/alerts/{alert['id']}").status_code == 200
    form.submit(world.crew, {})
    world.run_jobs()
    assert mailbox.to(world.owner.email) == []
    assert world.sql("SELECT last_error FROM outbox WHERE tenant_id = %s", world.tenant_id) == []
    world.manager.pages.send(f"{form.url}/alerts/{alert['id']}/delete")
    assert data_of(world.manager.api.get(f"{form.api}/alerts")) == []


def test_a_rule_is_replaced_and_deleted_through_the_api(world, mailbox):
    form = world.form(SEVERITY)
    url = f"{form.api}/alerts/{data_of(add(world.manager, form), 201)['id']}"
    data_of(world.manager.api.put(url, json={"name": "Any", "roles": ["owner"]}))
    form.submit(world.crew, {"severity": "minor"})
    world.run_jobs()
    assert world.manager.api.delete(url).status_code == 204
    form.submit(world.crew, {"severity": "critical"})
    world.run_jobs()
    assert [one["Subject"] for one in mailbox.to(world.owner.email)] == ["Any: “Line check” at Downtown"]


def test_no_answers_are_mailed_to_an_address_once_the_form_is_in_the_trash(world, mailbox, outside):
    form = world.form(SEVERITY)
    add(world.manager, form, addresses=[outside])
    form.submit(world.crew, {"severity": "critical"})
    form.trash(world.manager)
    world.run_jobs()
    assert mailbox.to(outside) == []


def test_restoring_an_alert_does_not_pass_the_limit(world, monkeypatch):
    monkeypatch.setattr(alerts, "MAX_ALERTS", 1)
    form, api = world.form(SEVERITY), world.manager.api
    first = data_of(add(world.manager, form), 201)["id"]
    api.delete(f"{form.api}/alerts/{first}")
    second = data_of(add(world.manager, form), 201)["id"]
    world.restore("alerts", first)
    assert [one["id"] for one in data_of(api.get(f"{form.api}/alerts"))] == [second]
    api.delete(f"{form.api}/alerts/{second}")
    world.restore("alerts", first)
    assert [one["id"] for one in data_of(api.get(f"{form.api}/alerts"))] == [first]
