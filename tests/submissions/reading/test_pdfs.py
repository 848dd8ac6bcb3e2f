import io

from pypdf import PdfReader

from tenant_app.core.pdf import pdf_renderer
from tests.support.clients import data_of, html_of, text_of
from tests.support.pdfs import pdf_of, pdf_text
from tests.support.world import NOTE, field

STORY = {"key": "story", "type": "textarea", "label": {"en": "Story", "es": "Relato"}}


def test_the_pdf_has_the_answers_the_author_and_the_local_time(world):
    form = world.form(
        {"key": "temp", "type": "temperature", "label": "Reading", "pass": {"max": 41}}, NOTE, STORY
    )
    submission = form.create(world.crew, {"temp": 44.5, "note": "Muñoz, Nguyễn"})
    world.sql(
        "UPDATE submissions SET submitted_at = '2026-01-10T09:00Z', business_day = '2026-01-09' "
        "WHERE id = %s",
        submission["id"],
    )
    text = pdf_text(pdf_of(world, world.manager, world.downtown, submission["id"]))
    assert "Reading 44.5 °F · Failed Note Muñoz, Nguyễn Story Not answered" in text
    assert "By Crew Where Downtown Submitted Jan 10, 2026, 1:00 AM Business day Jan 9, 2026" in text


def test_the_pdf_says_that_it_waits_for_review(world):
    submission = world.form(review=True).submit(world.crew, {})
    assert "Line check Pending review" in pdf_text(
        pdf_of(world, world.crew, world.downtown, submission["id"])
    )


def test_the_pdf_is_in_the_readers_language(world):
    submission = world.form(STORY).submit(world.crew, {})
    content = pdf_of(world, world.crew, world.downtown, submission["id"], headers={"Accept-Language": "es"})
    assert "Relato Sin respuesta" in pdf_text(content)


def test_markup_in_answers_and_titles_stays_text(world):
    markup = "<b>x</b> &amp; <pdf:nextpage/> {{ 7*7 }}"
    form = world.form(title=markup)
    submission = form.submit(world.crew, {"note": markup})
    assert f"Note {markup}" in pdf_text(pdf_of(world, world.crew, world.downtown, submission["id"]))
    for url in (f"{world.downtown.url}/submissions/{submission['id']}", f"{form.url}/submissions", form.fill):
        assert markup in world.manager.pages.read(url)


def test_the_longest_answer_runs_over_pages_whole(world):
    story = " ".join(f"word{number}" for number in range(2000))
    submission = world.form(STORY, NOTE).submit(world.crew, {"story": story, "note": "z" * 600})
    content = pdf_of(world, world.crew, world.downtown, submission["id"])
    assert len(PdfReader(io.BytesIO(content)).pages) > 2
    assert set(story.split()) <= set(pdf_text(content).split())
    assert pdf_text(content).count("z") == 600


def test_the_page_shows_progress_and_then_the_file(world):
    submission, pages = world.form().submit(world.crew, {"note": "Shown"}), world.manager.pages
    waiting = html_of(pages.send(f"{world.downtown.url}/submissions/{submission['id']}/pdf"))
    [poll] = waiting.xpath("//*[progress]/@hx-get")
    assert pages.get(poll).status_code == 204
    world.run_jobs()
    [file] = html_of(pages.get(poll)).xpath("//a/@href")
    assert "Shown" in pdf_text(pages.get(file).data)
    assert world.viewer.pages.get(file).status_code == 404


def test_a_pdf_that_fails_says_so_and_can_be_asked_for_again(world, monkeypatch):
    submission, pages = world.form().submit(world.crew, {}), world.manager.pages
    monkeypatch.setattr(pdf_renderer, "from_html", lambda page: 1 / 0)
    waiting = html_of(pages.send(f"{world.downtown.url}/submissions/{submission['id']}/pdf"))
    world.run_jobs()
    assert text_of(pages.get(waiting.xpath("//@hx-get")[0])) == "Download PDF The PDF could not be made."


def test_a_pdf_is_deleted_after_its_minutes(world):
    pdf_of(world, world.crew, world.downtown, world.form().submit(world.crew, {})["id"])
    assert len(world.files()) == 1
    world.let_time_pass("10 minutes")
    assert world.files() == []


def test_a_draft_has_no_pdf(world):
    draft = world.form().submit(world.crew, {}, submit=False)
    assert world.crew.api.get(f"{world.downtown.api}/submissions/{draft['id']}/pdf").status_code == 409


def test_a_character_that_the_font_lacks_puts_no_answer_in_the_log(world, caplog):
    submission = world.form().submit(world.crew, {"note": "Wei 王 Zhang"})
    assert "Zhang" in pdf_text(pdf_of(world, world.crew, world.downtown, submission["id"]))
    assert "Zhang" not in caplog.text


def test_the_pdf_tells_the_decision_and_the_revisions_that_its_reader_may_see(world):
    form = world.form(NOTE, field("wage", "number", read={"any": ["manager"]}), review=True)
    sent = form.send(world.crew, {"note": "Ice", "wage": 1234})
    data_of(sent.post(world.manager, "revisions", values={"note": "Ice <b>", "wage": 4321}))
    sent.review(world.manager, "rejected", note="Wrong day")
    by_manager, by_viewer = (
        pdf_text(pdf_of(world, person, world.downtown, sent.id)) for person in (world.manager, world.viewer)
    )
    for words in ("Line check Rejected", "Rejected by Manager", "Wrong day", "Note: Ice → Ice <b>"):
        assert words in by_viewer
    assert ("Wage: 1234 → 4321" in by_manager, "1234" in by_viewer) == (True, False)
