"""The marker is the name of the person whom a submission is about, looked for in tables, files and pages."""

import uuid

import pytest

from tenant_app.core.authorization import Role
from tenant_app.core.db import migrator
from tenant_app.submissions.erasure import subject_removal
from tests.support.clients import data_of, text_of
from tests.support.directory import Table, send_to, starter
from tests.support.exports import exported
from tests.support.pdfs import pdf_of, pdf_text
from tests.support.privacy import INK, Bundle, age, erase, hold, places_holding, rights_url
from tests.support.world import NOTE, Person, field, fresh, new_address, section, send

WHO = field("who", "person", required=True, subject=True, pii=True)
STILL_EMPLOYED = {"users", "people"}
"""The tables that have the name of someone who has not been erased."""


class WriteUp:
    """Zelda hands her section over, takes it back, signs it, and deals with the action that it opens."""

    def __init__(self, world, by=None):
        self.world, self.marker = world, f"Zq{uuid.uuid4().hex[:10]}".title()
        self.zelda = world.member(Role.MANAGER, person=Person(world, f"Zelda {self.marker}", new_address()))
        self.record = world.person(self.zelda.name, self.zelda)
        self.form = world.form(
            *(section("facts"), WHO, NOTE, fresh("signature") | {"key": "managers"}),
            *(section("reply", filled_by="subject"), field("side", pii=True), field("printed_name")),
            *(field("trained", "check", on_fail=["action"]), fresh("signature")),
            purpose="write_up",
            retention_days=30,
        )
        facts = {"who": self.record, "note": "Late", "managers": {"ink": INK}}
        self.sent = self.form.send(self.zelda if by == "herself" else world.manager, facts, submit=True)
        for user_id in (str(world.crew.id), None):
            data_of(self.sent.post(self.zelda, "sections/reply/assign", user_id=user_id))
        reply = {"side": "The bus", "printed_name": self.zelda.name, "trained": "fail"}
        data_of(send(self.sent, self.zelda, "reply", **reply, signature={"ink": INK}))
        [action] = data_of(world.owner.api.get(f"{world.downtown.api}/actions"))
        self.action = f"actions/{action['id']}"
        self.zelda.made(f"{world.downtown.api}/{self.action}/steps", deed="done", text="Trained now")
        world.run_jobs()

    def anonymize(self):
        data_of(self.sent.post(self.world.owner, "anonymize"))

    def naming_her(self):
        """The pages, replies and files about the write-up that have her name or one of her ids."""
        world, owner, place = self.world, self.world.owner, self.world.downtown
        pages = {
            "page": self.sent.url,
            "history of changes": f"{place.url}/changes/submissions/{self.sent.id}",
            "action": f"{place.url}/{self.action}",
        }
        shown = {name: owner.pages.read(url) for name, url in pages.items()}
        shown["notices"] = world.manager.pages.read(f"{place.url}/notices")
        replies = {"API": self.sent.api, "API history": f"{self.sent.api}/history"}
        replies |= {"API action": f"{place.api}/actions", "API failures": f"{place.api}/failures"}
        shown |= {name: str(data_of(owner.api.get(url))) for name, url in replies.items()}
        kinds = ("submissions", "stages", "signatures", "actions")
        logs = {
            "log": f"{place.url}/changes",
            "log export": f"{place.url}/changes/export.csv",
            "log API": f"{place.api}/changes",
        }
        for name, url in logs.items():
            client = owner.api if "API" in name else owner.pages
            shown[name] = " ".join(client.get(f"{url}?drafts=1&kind={kind}").text for kind in kinds)
        shown["PDF"] = pdf_text(pdf_of(world, owner, place, self.sent.id))
        shown["spreadsheet"] = exported(world, owner, place, self.form, personal=True).decode()
        everything = Bundle(world, owner, f"{world.head_office.url}/privacy/leaving/export")
        lines = (line for content in everything.values() for line in content.splitlines())
        shown["ZIP"] = str([line for line in lines if self.sent.id.encode() in line])
        traces = (self.marker, str(self.zelda.id), self.record)
        return {name for name, text in shown.items() if any(trace in text for trace in traces)}

    def history(self):
        return self.world.owner.pages.read(self.sent.url).partition("History")[2]


def anonymized_as_released(write_up, monkeypatch):
    """Anonymize it without the step that takes her off its history."""
    with monkeypatch.context() as patch:
        patch.setattr(subject_removal, "remove", lambda *_: None)
        write_up.anonymize()
    assert write_up.marker in write_up.history()


@pytest.mark.parametrize("way", ["admin", "night"])
def test_an_anonymized_write_up_names_the_employee_nowhere(world, way):
    write_up = WriteUp(world)
    if way == "admin":
        write_up.anonymize()
    else:
        age(world, write_up.sent.id, 31)
        world.let_a_night_pass()

    assert write_up.naming_her() == set()
    assert "Submitted by Anonymized person" in write_up.history()
    assert "Submitted by Manager" in write_up.history()
    assert "Anonymized person handed it to Crew" in write_up.history()
    assert "These are the answers that were signed" in text_of(
        world.owner.pages.send(f"{write_up.sent.url}/verify")
    )
    assert write_up.sent.read(world.owner)["values"] == {"note": "Late", "trained": "fail"}
    world.let_a_night_pass()
    assert world.sql("SELECT FROM log_gaps WHERE tenant_id = %s", world.tenant_id) == []


def test_her_name_is_everywhere_and_then_nowhere(world):
    write_up = WriteUp(world)
    assert len(write_up.naming_her()) == 14
    assert {"signatures", "submissions", "renders/", "exports/"} <= places_holding(world, write_up.marker)
    write_up.anonymize()
    assert places_holding(world, write_up.marker) == STILL_EMPLOYED
    assert world.tables_holding(str(write_up.zelda.id)) == {"memberships", "people", "change_log"}
    assert write_up.naming_her() == set()
    found = world.owner.pages.read(f"{world.downtown.url}/changes?drafts=1&q={write_up.marker}+line")
    assert "No changes were found" in found
    hers = Bundle(world, world.owner, f"{rights_url(world, write_up.zelda.id)}/export")
    assert not hers.has(write_up.sent.id)
    hold(world, write_up.sent)
    assert "legal hold" not in world.owner.pages.read(f"{rights_url(world, write_up.zelda.id)}/erase")
    world.owner.pages.send("/account", {"name": "Owner", "language": "es"})
    assert "Enviado por Persona anonimizada" in world.owner.pages.read(write_up.sent.url)


def test_the_log_of_a_deleted_write_up_does_not_name_her_either(world):
    write_up, api = WriteUp(world), world.downtown.api
    data_of(world.owner.api.post(f"{api}/submissions/delete-for-good", json={"ids": [write_up.sent.id]}))
    signers = {one["by"] for one in data_of(world.owner.api.get(f"{api}/changes?kind=signatures"))}
    assert signers == {"Manager", "Anonymized person"}


def test_she_is_still_named_for_her_other_work(world):
    write_up = WriteUp(world)
    other = world.form(NOTE).send(world.crew, {"note": "Fine"})
    other.review(write_up.zelda, "approved")
    write_up.anonymize()
    for url in (other.url, f"{world.downtown.url}/changes/submissions/{other.id}"):
        assert write_up.zelda.name in world.owner.pages.read(url)


def test_the_write_up_starter_names_nobody_once_it_is_anonymized(world):
    zelda = world.member(Role.CREW, person=Person(world, "Zelda Quux", new_address()))
    facts = {"employee": world.person(zelda.name, zelda), "day": "2026-06-01", "change_by": "2026-06-08"}
    facts |= dict.fromkeys(("story", "rule", "change", "consequence"), "Zelda Quux was late")
    facts |= {"topic": "attendance", "warned_before": False, "step": "verbal", "manager_signed": {"ink": INK}}
    sent = starter(world, "write-up").send(world.manager, facts, submit=True)
    data_of(send(sent, zelda, "reply", employee_signed={"ink": INK}))
    data_of(sent.post(world.owner, "anonymize"))
    log = f"{world.downtown.url}/changes/submissions/{sent.id}"
    shown = [world.owner.pages.read(url) for url in (sent.url, log)]
    shown.append(pdf_text(pdf_of(world, world.owner, world.downtown, sent.id)))
    assert [("Quux" in text, "Anonymized person" in text) for text in shown] == [(False, True)] * 3


def test_an_author_stays_the_author_but_nothing_says_that_it_was_about_her(world):
    write_up = WriteUp(world, by="herself")
    write_up.anonymize()
    history = write_up.sent.history(world.owner)
    assert {one["section"] for one in history if one["by_id"] == str(write_up.zelda.id)} == {"facts"}
    assert write_up.sent.read(world.owner)["author_id"] == str(write_up.zelda.id)
    assert "These are the answers that were signed" in text_of(
        world.owner.pages.send(f"{write_up.sent.url}/verify")
    )
    signatures = data_of(world.owner.api.get(f"{world.downtown.api}/changes?kind=signatures"))
    made = [one["by"] for one in signatures if one["action"] == "created"]
    assert made == ["Anonymized person", write_up.zelda.name]


def test_an_upgrade_mends_what_was_anonymized_before_it(world, monkeypatch):
    anonymized_as_released(write_up := WriteUp(world), monkeypatch)
    pdf_url = world.owner.api.get(f"{write_up.sent.api}/pdf").location
    world.run_jobs()
    with world.app.app_context():
        migrator.upgrade()
    assert write_up.marker not in write_up.history()
    assert world.owner.api.get(pdf_url).status_code == 404
    world.run_jobs()
    assert places_holding(world, write_up.marker) == STILL_EMPLOYED
    assert write_up.naming_her() == set()
    assert "Submitted by Manager" in write_up.history()


@pytest.mark.parametrize("on", ["submission", "person"])
def test_a_hold_puts_that_off_until_the_night_after_its_release(world, monkeypatch, on):
    anonymized_as_released(write_up := WriteUp(world), monkeypatch)
    url = write_up.sent.url if on == "submission" else rights_url(world, write_up.zelda.id)
    world.owner.pages.send(f"{url}/hold", {"reason": "Suit"})
    world.let_a_night_pass()
    assert write_up.marker in write_up.history()
    world.owner.pages.send(f"{url}/hold/release")
    world.let_a_night_pass()
    assert write_up.marker not in write_up.history()


def test_whoever_wrote_the_section_for_her_stays_named(world):
    zelda = world.member(Role.CREW, person=Person(world, "Zelda Quux", new_address()))
    form = world.form(section("facts"), WHO, section("reply", filled_by="subject"), NOTE, purpose="write_up")
    sent = form.send(world.manager, {"who": world.person(zelda.name, zelda)})
    data_of(sent.post(zelda, "sections/reply/assign", user_id=str(world.crew.id)))
    data_of(send(sent, world.crew, "reply", note="She says no"))
    data_of(sent.post(world.owner, "anonymize"))
    world.let_a_night_pass()
    page = world.owner.pages.read(sent.url)
    assert ("Quux" in page, "Submitted by Crew" in page) == (False, True)


def test_a_change_that_it_proposed_no_longer_leads_back_to_it(world):
    (people := Table(world, "people")).rule({"job.approval": True})
    record = people.add(name="Ana Zed")
    job = field("job", tie={"to": "person.job", "write": "overwrite"})
    sent = world.form(WHO, job).send(world.manager, {"who": record, "job": "Cook"})
    data_of(sent.post(world.owner, "anonymize"))
    query = "SELECT submission_id FROM patches WHERE record_id = %s"
    assert world.sql(query, record) == [(None,)]


def test_recipients_no_longer_leads_from_her_to_what_she_sent_by_link(world):
    record = Table(world, "people").add(name="Ana Zed", email=new_address())
    form = world.form(section("facts"), WHO | {"required": False}, NOTE, purpose="event_advance")
    send_to(world, form, people=[record])
    [(ask_id,)] = world.sql("SELECT id FROM asks WHERE form_id = %s", form.id)
    sent = form.send(world.manager, {"who": record, "note": "Two microphones"}, submit=True)
    by_link = "by_link = true, author_id = NULL, idempotency_key = %s"
    world.sql(f"UPDATE submissions SET {by_link} WHERE id = %s", f"ask-{ask_id}", sent.id)
    assert sent.id in world.manager.api.get(f"{form.api}/recipients").text
    data_of(sent.post(world.owner, "anonymize"))
    assert data_of(world.manager.api.get(f"{form.api}/recipients")) == []


def test_erasing_her_leaves_no_file_that_was_made_before(world):
    write_up = WriteUp(world)
    reviewed = world.form(NOTE, title="Log").send(world.crew, {"note": "Fine"})
    reviewed.review(write_up.zelda, "approved")
    hers = world.form(NOTE, title="Closing", purpose="checklist")
    written = hers.send(write_up.zelda, {"note": "Locked up"})
    day = written.read(world.owner)["business_day"]
    order = {"from": day, "to": day, "form_ids": [hers.id]}
    api, place = world.owner.api, world.downtown
    urls = [api.get(f"{one.api}/pdf").location for one in (write_up.sent, reviewed, written)]
    urls.append(data_of(api.post(f"{place.api}/exports", json={"form_id": hers.id}), 202)["url"])
    urls.append(data_of(api.post(f"{place.api}/binders", json=order), 202)["url"])
    world.run_jobs()
    files = [api.get(url).data for url in urls]
    assert all(write_up.marker in (pdf_text(one) if one[:4] == b"%PDF" else one.decode()) for one in files)

    assert erase(world, write_up.zelda.id, write_up.zelda.name).status_code == 302

    assert [api.get(url).status_code for url in urls] == [404, 404, 404, 410, 410]
    assert places_holding(world, write_up.marker) == set()
    assert write_up.naming_her() == set()
    assert "Approved by Deleted user" in pdf_text(pdf_of(world, world.owner, place, reviewed.id))
