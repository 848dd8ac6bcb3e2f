import pytest

from tests.support.clients import data_of, page_values
from tests.support.world import NOTE, definition, field, fresh

COUNT = field("count", "number", filterable=True, **{"pass": {"max": 5}})


@pytest.fixture
def form(world):
    return world.form(NOTE, COUNT, review=True)


@pytest.fixture
def sent(world, form):
    return form.send(world.crew, {"note": "Ice", "count": 9})


def changes_of(sent, person):
    return [(one["by_id"], one["changes"]) for one in sent.history(person) if one["act"] == "revised"]


@pytest.mark.parametrize("review", ["approved", "rejected", "changes_requested"])
def test_a_decision_and_its_note_reach_the_author(world, sent, review):
    assert sent.read(world.crew)["review"] == "pending"
    world.manager.pages.send(f"{sent.url}/review", {"step": review, "note": "<i>Count</i> again"})
    assert sent.read(world.crew)["review"] == review
    assert "<i>Count</i> again" in world.crew.pages.read(sent.url)


def test_only_reviewers_decide(world, sent):
    for person in (world.crew, world.viewer):
        assert sent.post(person, "review", review="approved").status_code == 403
        assert "Approve" not in person.pages.read(sent.url)


def test_nobody_reviews_what_was_written_about_them(world):
    form = world.form(fresh("person") | {"required": True}, purpose="write_up")
    sent = form.send(world.owner, {"person": world.person("Max", world.manager)})
    assert sent.post(world.manager, "review", review="rejected").status_code == 403
    assert world.manager.api.delete(sent.api).status_code == 403


def test_a_field_sends_it_to_review_whenever_it_is_answered(world):
    form = world.form(NOTE | {"review": True}, COUNT)
    assert form.submit(world.crew, {"count": 1})["review"] is None
    assert form.submit(world.crew, {"note": "Leak"})["review"] == "pending"


def test_a_request_for_changes_reopens_it_to_its_author_and_the_change_is_a_revision(world, form, sent):
    assert sent.post(world.crew, "submit", values={"count": 2}).status_code == 409
    sent.review(world.manager, "changes_requested", note="Count again")
    assert "Changes requested" in world.crew.pages.read(f"{world.downtown.url}/fill")
    assert "Count again" in world.crew.pages.read(f"{sent.url}/answers")
    assert sent.post(world.manager, "submit", values={"count": 1}).status_code == 403
    data = page_values(world.crew.pages, f"{sent.url}/answers", count="2")
    for _ in range(2):
        assert world.crew.pages.post(f"{sent.url}/answers", data=data).status_code == 303
    now = sent.read(world.manager)
    assert (now["review"], now["values"], now["failed"]) == ("pending", {"note": "Ice", "count": 2}, [])
    assert changes_of(sent, world.viewer) == [(str(world.crew.id), {"count": {"old": 9, "new": 2}})]
    assert "Changed by Crew" in world.viewer.pages.read(sent.url)
    assert len(form.submissions(world.viewer, "filter=count:equals:2")) == 1
    assert sent.post(world.crew, "submit", values={"count": 3}).status_code == 409


def test_changes_that_are_not_yet_sent_are_the_authors_alone(world, sent):
    sent.review(world.manager, "changes_requested")
    assert data_of(world.crew.api.put(sent.api, json={"values": {"note": "Half"}}))["unsent"] == {
        "note": "Half"
    }
    assert "Half" not in world.manager.api.get(sent.api).text + world.manager.pages.get(sent.url).text
    assert data_of(sent.post(world.crew, "submit"))["values"]["note"] == "Half"


def test_a_reviewer_corrects_an_answer_and_cannot_approve_what_they_have_not_seen(world, form, sent):
    data = page_values(world.manager.pages, f"{sent.url}/correct", note="Steam")
    assert world.manager.pages.post(f"{sent.url}/correct", data=data).status_code == 303
    assert changes_of(sent, world.crew) == [(str(world.manager.id), {"note": {"old": "Ice", "new": "Steam"}})]
    assert [len(form.submissions(world.viewer, f"q={word}")) for word in ("ice", "steam")] == [0, 1]
    assert sent.post(world.manager, "revisions", values={"count": "many"}).status_code == 422
    assert sent.post(world.owner, "review", review="approved", revision=0).json["code"] == "STALE_REVIEW"
    assert sent.review(world.owner, "approved", revision=1)["review"] == "approved"


def test_a_revision_of_a_restricted_answer_is_restricted(world):
    form = world.form(NOTE | {"read": {"any": ["manager"]}})
    sent = form.send(world.crew, {"note": "Before"})
    data_of(sent.post(world.manager, "revisions", values={"note": "After"}))
    assert sent.history(world.viewer) == []
    assert "Before" not in world.viewer.pages.get(sent.url).text
    assert sent.post(world.owner, "revisions", values={"note": "Blind"}).status_code == 409


@pytest.mark.parametrize(
    "settings", [{"purpose": "incident_report"}, {"purpose": "signature_contract"}, {"lock": True}]
)
def test_a_locked_form_allows_no_change(world, settings):
    form = world.form(NOTE, fresh("signature") | {"required": True}, **settings)
    sent = form.send(world.crew, {"note": "Burn", "signature": {"name": "Carmen"}})
    assert sent.post(world.manager, "review", review="changes_requested").json["code"] == "SUBMISSION_LOCKED"
    assert sent.post(world.manager, "revisions", values={"note": "x"}).json["code"] == "SUBMISSION_LOCKED"
    assert "Request changes" not in world.manager.pages.read(sent.url)
    assert sent.review(world.manager, "approved")["values"]["note"] == "Burn"


def test_locking_a_form_closes_what_was_reopened(world, form, sent):
    sent.review(world.manager, "changes_requested")
    form.republish(world.manager, definition(NOTE, COUNT, lock=True))
    assert sent.post(world.crew, "submit", values={"count": 1}).json["code"] == "SUBMISSION_LOCKED"


def test_a_signed_answer_cannot_be_corrected(world):
    form = world.form(NOTE, fresh("signature"))
    sent = form.send(world.crew, {"note": "Two", "signature": {"name": "Carmen"}})
    assert sent.post(world.manager, "revisions", values={"note": "Three"}).status_code == 409


def test_in_bulk_one_refusal_does_not_stop_the_others(world, form, sent):
    locked, theirs = world.form(lock=True).send(world.crew, {}), world.other.form().send(world.other.crew, {})
    body = {"ids": [sent.id, locked.id, theirs.id], "step": "changes_requested", "note": "Again"}
    outcome = data_of(world.manager.api.post(f"{world.downtown.api}/submissions/bulk", json=body))
    assert (outcome["done"], outcome["refused"].keys()) == ([sent.id], {locked.id, theirs.id})
    data = {"id": [sent.id, locked.id], "step": "approved", "back": f"{world.downtown.url}/inbox"}
    done = world.manager.pages.send(f"{world.downtown.url}/submissions/bulk", data)
    assert "Done for 2 submissions." in world.manager.pages.read(done.location)
    assert [one.read(world.crew)["review"] for one in (sent, locked)] == ["approved"] * 2


def test_the_archive_leaves_the_inbox_and_comes_back(world, form, sent):
    sent.post(world.manager, "archive")
    assert sent.id not in world.viewer.pages.get(f"{form.url}/submissions").text
    assert sent.id in world.viewer.pages.get(f"{form.url}/submissions?shelf=archive").text
    sent.post(world.manager, "archive", archived=False)
    assert sent.id in world.viewer.pages.get(f"{form.url}/submissions").text


def test_the_trash_hides_it_from_everyone_until_it_is_restored(world, form, sent):
    assert world.manager.api.delete(sent.api).status_code == 204
    assert [world.crew.api.get(sent.api).status_code, form.submissions(world.manager)] == [404, []]
    assert "Line check · Crew" in world.manager.pages.read(f"{world.downtown.url}/trash")
    assert data_of(sent.post(world.manager, "restore"))["values"] == {"note": "Ice", "count": 9}
    assert [one["act"] for one in sent.history(world.crew)] == ["trashed", "restored"]


def test_a_trashed_submission_frees_its_unique_answer_and_takes_it_again_when_restored(world):
    form = world.form(NOTE | {"unique": True})
    first = form.send(world.crew, {"note": "A-1"})
    world.manager.api.delete(first.api)
    second = form.send(world.crew, {"note": "A-1"})
    world.manager.api.delete(second.api)
    data_of(first.post(world.manager, "restore"))
    assert form.post(world.crew, {"note": "A-1"}).status_code == 422


def test_erasure_reaches_revisions_notes_and_the_search_text(world):
    form = world.form(NOTE | {"pii": True, "filterable": True}, COUNT, retention_days=30)
    sent = form.send(world.crew, {"note": "Elmwood", "count": 1})
    data_of(sent.post(world.manager, "revisions", values={"note": "Oakwood", "count": 2}))
    sent.review(world.manager, "approved", note="Moved to Oakwood")
    assert {"history", "search_texts", "answer_index"} <= world.tables_holding("Oakwood")
    world.sql("UPDATE submissions SET submitted_at = '2020-01-01' WHERE id = %s", sent.id)
    world.let_a_night_pass()
    assert world.tables_holding("Elmwood") | world.tables_holding("Oakwood") == set()
    assert changes_of(sent, world.manager) == [(str(world.manager.id), {"count": {"old": 1, "new": 2}})]
