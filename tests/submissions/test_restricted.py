"""Who may read and write a field, by every way in."""

import pytest

from tenant_app.core.authorization import Role
from tests.support.clients import data_of, html_of
from tests.support.exports import exported, sheet_rows, workbook
from tests.support.pdfs import pdf_of, pdf_text
from tests.support.services import text_in
from tests.support.world import NOTE, definition, field, fresh

MANAGERS = {"any": ["manager"]}
WAGE = {
    "key": "wage",
    "type": "number",
    "label": "Wage",
    "read": MANAGERS,
    "filterable": True,
    "pass": {"max": 1},
}
WEEKLY = {"key": "weekly", "type": "calculated", "label": "Weekly", "formula": "wage * 40"}
VERDICT = {"key": "verdict", "type": "text", "label": "Verdict", "required": True, "write": MANAGERS}


def everything_shown(world, person, form, submission_id):
    place, urls = (
        world.downtown,
        [f"{form.api}/submissions", f"{world.downtown.api}/submissions/{submission_id}"],
    )
    pages = [
        f"{form.url}/submissions",
        f"{place.url}/submissions",
        f"{place.url}/submissions/{submission_id}",
    ]
    shown = [person.api.get(url).text for url in urls] + [person.pages.get(url).text for url in pages]
    return " ".join([*shown, pdf_text(pdf_of(world, person, place, submission_id))])


def test_a_restricted_answer_and_what_is_made_from_it_reach_only_its_readers(world):
    form = world.form(WAGE, WEEKLY, NOTE)
    submission = form.submit(world.crew, {"wage": 7319.123, "note": "Open"})
    assert (submission["values"], submission["failed"]) == ({"note": "Open"}, [])
    for person in (world.crew, world.viewer, world.owner):
        shown = everything_shown(world, person, form, submission["id"])
        assert "Open" in shown
        assert [secret for secret in ("7319.123", "292764.92", "1 failed") if secret in shown] == []
    assert everything_shown(world, world.manager, form, submission["id"]).count("292764.92") == 5


def test_a_restricted_value_is_absent_from_page_api_search_export_pdf_and_mail(world, mailbox):
    form = world.form(NOTE, field("secret", read=MANAGERS, filterable=True), review=True)
    alert = {"name": "All", "roles": ["manager", "viewer", "owner"]}
    data_of(world.manager.api.post(f"{form.api}/alerts", json=alert), 201)
    assert world.viewer
    sent = form.send(world.crew, {"note": "Open", "secret": "Zanzibar"})
    world.run_jobs()

    def ways(person):
        place = world.downtown
        book = workbook(exported(world, person, place, form, format="xlsx", personal=True))
        columns = "column=answer.note&column=answer.secret"
        return {
            "page": person.pages.get(sent.url).text,
            "list": person.pages.get(f"{form.url}/submissions?{columns}").text,
            "api": person.api.get(sent.api).text,
            "search": " ".join(
                word for word in ("Open", "Zanzibar") if form.submissions(person, f"q={word}")
            ),
            "search of all": " ".join(
                word
                for word in ("Open", "Zanzibar")
                if data_of(person.api.get(f"{place.api}/submissions?q={word}"))
            ),
            "csv": exported(world, person, place, personal=True).decode(),
            "xlsx": str(sheet_rows(book.active)),
            "pdf": pdf_text(pdf_of(world, person, place, sent.id)),
            "mail": " ".join(
                text_in(one, kind) for one in mailbox.to(person.email) for kind in ("plain", "html")
            ),
        }

    assert [way for way, shown in ways(world.manager).items() if "Zanzibar" not in shown] == []
    for person in (world.viewer, world.owner):
        assert [
            way for way, shown in ways(person).items() if "Zanzibar" in shown or "Open" not in shown
        ] == []
    [receipt] = mailbox.to(world.crew.email)
    assert ("Open" in text_in(receipt), "Zanzibar" in receipt.as_string()) == (True, False)


def test_nobody_filters_sorts_or_charts_by_what_they_may_not_read(world):
    form = world.form(WAGE)
    form.submit(world.crew, {"wage": 9})
    for query in ("filter=wage:greater_than:5", "sort=answer.wage"):
        url = f"{form.api}/submissions?{query}"
        assert (world.viewer.api.get(url).status_code, world.manager.api.get(url).status_code) == (422, 200)
    for person, count in ((world.viewer, 0), (world.manager, 1)):
        assert len(form.submissions(person, "failed=true")) == count
        assert len(data_of(person.api.get(f"{form.api}/summary"))["questions"]) == count


@pytest.mark.parametrize(
    ("audience", "readers"),
    [
        ({"any": ["viewer", "owner"]}, [True, False]),
        ({"all": ["manager"]}, [False, True]),
        ({"none": ["manager"]}, [True, False]),
    ],
)
def test_any_all_and_none(world, audience, readers):
    form = world.form(NOTE | {"read": audience})
    form.submit(world.crew, {"note": "x"})
    assert [
        bool(form.submissions(person)[0]["values"]) for person in (world.viewer, world.manager)
    ] == readers


def test_a_new_restriction_covers_old_answers_a_removed_field_and_a_pdf_made_before(world):
    form = world.form(NOTE, fresh("date"))
    submission = form.submit(world.crew, {"note": "Was open"})
    poll = world.viewer.api.get(f"{world.downtown.api}/submissions/{submission['id']}/pdf").location
    world.run_jobs()
    form.republish(world.manager, definition(NOTE | {"read": MANAGERS}))
    form.republish(world.manager, definition(fresh("date")))
    assert form.submissions(world.viewer)[0]["values"] == {}
    assert world.viewer.api.get(poll).status_code == 404


def test_a_question_that_one_may_not_answer_is_not_shown_required_or_accepted(world):
    form = world.form(VERDICT, NOTE)
    page = html_of(world.crew.pages.get(form.fill)).get_element_by_id("sheet")
    assert page.xpath(".//@data-field") == ["note"]
    assert form.post(world.crew, {"verdict": "Fine"}).json["errors"].keys() == {"values.verdict"}
    assert form.post(world.manager, {}).json["errors"].keys() == {"values.verdict"}
    world.crew.pages.post(form.fill, data=dict(page.form_values()) | {"answer.verdict": "Slipped in"})
    assert [one["values"] for one in form.submissions(world.manager)] == [{}]


def test_an_old_version_or_an_old_draft_is_no_way_round(world):
    form = world.form(VERDICT | {"write": None}, NOTE)
    draft = form.submit(world.crew, {"verdict": "Early"}, submit=False)
    form.republish(world.manager, definition(VERDICT, NOTE))
    assert form.post(world.crew, {"verdict": "Late"}, version=1).status_code == 422
    assert (
        data_of(world.crew.api.post(f"{world.downtown.api}/submissions/{draft['id']}/submit"))["values"] == {}
    )


def test_the_subject_reads_all_that_is_about_them_and_nobody_elses(world):
    form = world.form(fresh("person") | {"required": True}, NOTE | {"read": MANAGERS}, purpose="write_up")
    colleague = world.member(Role.CREW)
    about = {"person": world.person("Carmen", world.crew), "note": "Late twice"}
    submission = form.submit(world.manager, about)
    form.submit(world.manager, about, submit=False)
    assert [one["values"]["note"] for one in form.submissions(world.crew)] == ["Late twice"]
    assert world.crew.pages.read(f"{world.downtown.url}/submissions").count("About you") == 1
    assert "Late twice" in pdf_text(pdf_of(world, world.crew, world.downtown, submission["id"]))
    assert form.submissions(colleague) == []
    assert (
        world.crew.api.put(f"{world.downtown.api}/submissions/{submission['id']}", json={}).status_code == 403
    )


def test_naming_someone_does_not_make_them_the_subject(world):
    form = world.form(fresh("person"))
    form.submit(world.manager, {"person": world.person("Carmen", world.crew)})
    assert form.submissions(world.crew) == []
