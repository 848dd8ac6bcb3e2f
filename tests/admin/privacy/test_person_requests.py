import uuid

import pytest

from tenant_app.core.authorization import Role
from tenant_app.recordkeeping.audit import log_erasure
from tests.support.clients import text_of
from tests.support.exports import csv_rows, exported
from tests.support.privacy import INK, Bundle, erase, hold, places_holding, rights_url, with_photo
from tests.support.routes import in_workspace, requests_to, status_for
from tests.support.world import (
    NOTE,
    Person,
    field,
    fresh,
    new_address,
)

WHO = field("who", "person", required=True, subject=True)


class Zelda:
    """A manager, with a write-up about her, one by her, and her name in other places."""

    def __init__(self, world):
        self.name = f"Zelda Q{uuid.uuid4().hex[:8]}"
        self.user = world.member(Role.MANAGER, person=Person(world, self.name, new_address("zelda")))
        self.name, self.id = self.user.name, self.user.id
        self.record, self.colleague = world.person(self.name, self.user), world.person("Bo", world.crew)
        self.form = world.form(
            WHO,
            field("what", pii=True),
            field("kind"),
            field("witness", "person"),
            field("writer"),
            fresh("image"),
            fresh("signature"),
            purpose="write_up",
        )
        self.about = with_photo(
            self.form, world.manager, {"who": self.record, "what": "Late twice", "kind": "Lateness"}
        )
        self.by = with_photo(
            self.form,
            self.user,
            {"who": self.colleague, "what": "Rude", "writer": self.name, "signature": {"name": self.name}},
            "by.jpg",
        )
        self.naming = self.form.send(
            world.manager, {"who": self.colleague, "witness": self.record, "signature": {"ink": INK}}
        )
        self.naming.review(self.user, "approved", note="Fair")
        self.unrelated = self.form.send(
            world.manager, {"who": self.colleague, "what": "None of her business"}
        )
        self.profile = world.form(field("shoe"), purpose="profile", title="Profile").send(
            self.user, {"shoe": "Size 39"}
        )
        self.draft = self.form.send(self.user, {"what": "Half written"}, submit=False)
        world.sql("UPDATE people SET notes = 'Difficult', tags = '{spanish}' WHERE id = %s", self.record)
        world.run_jobs()


@pytest.fixture
def zelda(world):
    return Zelda(world)


def test_a_user_exports_their_own_data_with_its_files(world, zelda):
    world.owner.pages.send(f"{rights_url(world, zelda.id)}/hold", {"reason": "Secret suit"})
    [form] = zelda.user.pages.html("/account").xpath("//section[@id='data']//form")
    bundle = Bundle(world, zelda.user, form.action)
    submissions = {one["id"]: one for one in bundle.json("submissions.json")}
    assert submissions.keys() == {one.id for one in (zelda.about, zelda.by, zelda.profile, zelda.draft)}
    what = {"key": "what", "question": "What", "text": "Late twice", "value": "Late twice"}
    assert what in submissions[zelda.about.id]["answers"]
    assert sorted(name.rpartition("/")[2] for name in bundle if name.startswith("files/")) == [
        "a.jpg",
        "by.jpg",
    ]
    assert bundle.json("account.json")["user"]["email"] == zelda.user.email
    assert bundle.json("people.json")[0]["tags"] == ["spanish"]
    assert [one["role"] for one in bundle.json("memberships.json")] == ["manager"]
    [(session_id,)] = world.sql("SELECT id FROM browser_sessions WHERE user_id = %s", zelda.id)
    assert not any(
        map(bundle.has, ("None of her business", "Difficult", "Secret suit", str(session_id), '"digest":'))
    )
    assert "Your file is ready" in zelda.user.pages.read(bundle.url)
    assert world.owner.pages.get(f"{bundle.url}/file").status_code == 404
    assert zelda.user.pages.get("/account/data.json").json["api_tokens"][0]["name"] == "Tests"


def test_an_export_has_no_answer_that_its_reader_may_not_read(world):
    only_managers = {"any": ["manager"]}
    form = world.form(NOTE, field("secret", read=only_managers), title="Open")
    form.send(world.crew, {"note": "Seen", "secret": "Restricted"})
    world.form(NOTE, read=only_managers, title="Closed").send(world.crew, {"note": "Only theirs"})
    own = Bundle(world, world.crew, f"{world.downtown.url}/privacy/exports")
    admins = Bundle(world, world.owner, f"{rights_url(world, world.crew.id)}/export")
    words = ("Seen", "Restricted", "Only theirs")
    assert [list(map(one.has, words)) for one in (own, admins)] == [[True, False, True], [True, False, False]]
    assert admins.json("about.json")["submissions_that_you_may_not_read"] == 1


def test_an_admin_exports_what_their_own_tenant_holds_and_never_anothers(world, zelda):
    other = world.other
    other.member(Role.CREW, person=zelda.user)
    other.form(NOTE).send(zelda.user, {"note": "Moonlighting"})
    bundle = Bundle(world, world.owner, f"{rights_url(world, zelda.record)}/export")
    assert all(map(bundle.has, ("Late twice", "Difficult", "Size 39", zelda.user.email)))
    assert not any(
        map(bundle.has, ("Moonlighting", str(other.tenant_id), str(other.downtown.id), "api_tokens"))
    )
    assert other.owner.pages.get(rights_url(other, zelda.record)).status_code == 404
    assert other.owner.pages.get(rights_url(other, world.manager.id)).status_code == 404
    assert "All about one person" in world.owner.pages.read(f"{world.head_office.url}/exports")
    assert zelda.name in world.owner.pages.read(f"{world.head_office.url}/privacy/people?q=zelda")


def test_erasing_is_previewed_and_leaves_their_name_nowhere(world, zelda):
    Bundle(world, zelda.user, f"{world.downtown.url}/privacy/exports")
    preview = world.owner.pages.read(f"{rights_url(world, zelda.id)}/erase")
    for line in (
        "other answers stay. 1",
        "longer text, it stays. 2",
        "drafts are deleted 2",
        "personal links. 1",
    ):
        assert line in preview
    assert erase(world, zelda.id, "Zelda").status_code == 422
    assert {"users", "people", "search_texts", "signatures", "exports/"} <= places_holding(
        world, zelda.name.split()[1]
    )

    assert erase(world, zelda.id, zelda.name).status_code == 302

    world.run_jobs()
    for trace in (zelda.name.split()[1], zelda.user.email):
        assert places_holding(world, trace) == set()
    assert [world.tables_holding(one) for one in ("Late twice", "Size 39", "Half written", "Difficult")] == [
        set()
    ] * 4
    assert world.tables_holding(str(zelda.id)) == {"change_log", "erasures"}
    about, by = zelda.about.read(world.owner), zelda.by.read(world.owner)
    assert (about["values"], about["subject_id"]) == ({"kind": "Lateness"}, None)
    assert by["values"].keys() == {"who", "what", "image"}
    assert "By Deleted user" in world.owner.pages.read(zelda.by.url)
    assert "Approved by Deleted user" in world.owner.pages.read(zelda.naming.url)
    assert zelda.naming.read(world.owner)["values"].keys() == {"who", "signature"}
    for sent in (zelda.by, zelda.naming):
        assert "These are the answers that were signed" in text_of(
            world.owner.pages.send(f"{sent.url}/verify")
        )
    assert "Deleted user, through the API" in world.owner.pages.read(
        f"{world.downtown.url}/changes?kind=signatures"
    )
    assert not zelda.user.pages.is_signed_in
    assert "Deleted user" in {
        row["By"] for row in csv_rows(exported(world, world.owner, world.downtown, zelda.form))
    }
    world.let_a_night_pass()
    assert world.sql("SELECT FROM log_gaps WHERE tenant_id = %s", world.tenant_id) == []


def test_someone_who_works_elsewhere_keeps_that_and_gets_no_entries_back_on_returning(world, zelda):
    world.other.member(Role.CREW, person=zelda.user)
    theirs = world.other.form(NOTE).send(zelda.user, {"note": "Elsewhere"})
    erase(world, zelda.id, zelda.name)
    assert theirs.read(zelda.user)["author_id"] == str(zelda.id)
    assert world.tables_holding(zelda.name) == set()
    world.member(Role.CREW, person=zelda.user)
    log = f"{world.downtown.url}/changes?kind=signatures"
    assert zelda.name not in world.owner.pages.read(log) + world.owner.pages.read(zelda.by.url)
    assert "No changes were found" in world.owner.pages.read(f"{log}&q=zelda")
    assert zelda.user.api.get(zelda.by.api).status_code == 404


def test_a_failure_half_way_erases_nothing(world, zelda, monkeypatch):
    files = {*world.files()}
    monkeypatch.setitem(world.app.config, "PROPAGATE_EXCEPTIONS", False)
    monkeypatch.setattr(log_erasure, "delete_users", lambda _: 1 / 0)
    assert erase(world, zelda.id, zelda.name).status_code == 500
    world.run_jobs()
    assert zelda.about.read(zelda.user)["values"]["what"] == "Late twice"
    assert {*world.files()} == files


def test_holds_are_respected_and_reported(world, zelda):
    url = rights_url(world, zelda.id)
    world.owner.pages.send(f"{url}/hold", {"reason": "Suit"})
    assert "This person is under a legal hold" in world.owner.pages.read(f"{url}/erase")
    assert erase(world, zelda.id, zelda.name).status_code == 409
    world.owner.pages.send(f"{url}/hold/release")
    for sent in (zelda.about, zelda.by):
        hold(world, sent)
    before = [one.read(world.owner) for one in (zelda.about, zelda.by)]
    assert "2 kept under a legal hold" in world.owner.pages.read(f"{url}/erase")
    assert "The person’s data was erased. 2 kept under" in world.owner.pages.read(
        erase(world, zelda.id, zelda.name).location
    )
    assert [one.read(world.owner) for one in (zelda.about, zelda.by)] == before
    assert f"By {zelda.name}" in world.owner.pages.read(zelda.by.url)
    assert world.tables_holding("Difficult") == world.tables_holding("Size 39") == set()
    assert zelda.user.api.get(zelda.by.api).status_code == 404
    for sent in (zelda.about, zelda.by):
        assert world.owner.api.delete(f"{sent.api}/hold").status_code == 204
    erase(world, zelda.id, zelda.name)
    assert places_holding(world, zelda.name) == set()


def test_nobody_erases_themselves_or_someone_above_them(world):
    admin = world.member(Role.ADMIN, world.head_office)
    assert erase(world, world.owner.id, "Owner").status_code == 409
    assert erase(world, world.owner.id, "Owner", by=admin).status_code == 403


def test_a_person_with_no_account_is_erased_by_their_record(world):
    record = world.person("Yusuf Applicant")
    sent = world.form(WHO, NOTE).send(world.manager, {"who": record, "note": "Came by"})
    assert (
        rights_url(world, record).partition("/privacy")[2]
        in world.owner.pages.get(f"{world.downtown.url}/people/{record}").text
    )
    erase(world, record, "Yusuf Applicant")
    assert (world.tables_holding("Yusuf"), sent.read(world.owner)["values"]) == (set(), {"note": "Came by"})


def test_someone_who_has_done_everything_can_be_erased_and_every_page_still_opens(app, world, real_ids):
    heir = world.member(Role.OWNER, world.head_office)
    requests = requests_to(app, in_workspace, workspace_id=world.downtown.id, **real_ids)
    before = {url: status_for(heir, method, url) for method, url in requests if method == "GET"}
    assert list(before.values()).count(200) > 150
    assert max(before.values()) < 500

    for person in (world.crew, world.owner):
        assert erase(world, person.id, person.name, by=heir).status_code == 302
        assert world.sql("SELECT FROM users WHERE id = %s", person.id) == []
    world.let_a_night_pass()

    after = {url: status_for(heir, "GET", url) for url in before}
    assert {url: status for url, status in after.items() if status != before[url]} == {
        f"{world.downtown.url}/members/{world.crew.membership_id}": 404,
        f"{world.downtown.url}/tablets/pins/{world.crew.id}": 404,
    }
