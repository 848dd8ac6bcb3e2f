import pytest
from playwright.sync_api import expect

from tests.support.assistant import answering, calling, found_in
from tests.support.browser import PHONE, button, violations
from tests.support.directory import Table, starter
from tests.support.world import NOTE, field

HEARS = """window.SpeechRecognition = class {
  start() { this.onresult({ results: [[{ transcript: `at 2:30 pm in ${this.lang}` }]] }); this.onend(); }
}"""


@pytest.fixture
def injury(world):
    Table(world, "people").add(name="Ana Ruiz", user_id=str(world.crew.id))
    return starter(world, "employee-injury")


def answer(page, key):
    return page.locator(f"[name='answer.{key}']")


def say(page, words):
    page.locator("#sheet[data-ready]").wait_for()
    page.locator("#assistant-text").fill(words)
    page.locator("#assistant form .primary").click()
    expect(page.locator("#assistant-text")).to_have_value("")


def accept(page):
    page.locator("[data-accept]").click()


def entered(page):
    pairs = page.evaluate("[...new FormData(document.getElementById('sheet'))]")
    return {
        name.removeprefix("answer."): value for name, value in pairs if name.startswith("answer.") and value
    }


@pytest.mark.parametrize(
    ("locale", "words", "part"),
    [
        (
            "en-US",
            "I burned my left hand on the fryer yesterday about 2:30, we're going to the urgent care",
            "left hand",
        ),
        (
            "es-MX",
            "Ayer me quemé la mano izquierda con la freidora como a las 2:30, vamos a urgencias",
            "mano izquierda",
        ),
    ],
)
def test_one_sentence_fills_the_injury_report_with_the_built_in_engine(
    world, visit, injury, locale, words, part
):
    page = visit(world.crew, injury.fill, PHONE, locale=locale)
    say(page, words)
    assert entered(page) == {}
    assert violations(page) == []
    accept(page)
    values = entered(page)
    assert {key: values[key] for key in ("time", "kind", "care", "story")} == {
        "time": "14:30",
        "kind": "burn",
        "care": "off_site",
        "story": words,
    }
    assert (part in values["injury"], values.keys() >= {"employee", "day"}) == (True, True)
    expect(page.locator("[data-field=time] .from-words")).to_contain_text("2:30")
    expect(page.locator("#assistant-asks")).to_be_visible()
    assert injury.submissions(world.manager) == []


def test_the_model_fills_it_with_a_contact_that_it_looked_up(world, visit, injury, scripted):
    clinic = Table(world, "contacts").add(
        name="Mission Urgent Care", phone="415 555 0100", category="hospital"
    )
    scripted.allow(world)

    def filled(request):
        found, going = found_in(request)["results"][0]["id"], "going to the doctor"
        return answering(
            "<b>It is open.</b>",
            [found],
            kind=("burn", "burned"),
            care=("off_site", going),
            taken_to=(found, going),
        )

    scripted.will(calling("search_contacts", query="urgent care"), filled)
    page = visit(world.crew, injury.fill, PHONE)
    say(page, "I burned my hand and we are going to the doctor. Which one?")
    expect(page.locator("#assistant [data-status]")).to_have_text("<b>It is open.</b>")
    expect(page.locator("[data-citations]")).to_contain_text("555-0100")
    accept(page)
    assert entered(page) == {"kind": "burn", "care": "off_site", "taken_to": clinic}

    scripted.will(429)
    say(page, "It was at 2:30 pm")
    expect(page.locator("[data-trouble]")).to_contain_text("The language model is busy.")
    accept(page)
    assert entered(page)["time"] == "14:30"


def test_a_follow_up_corrects_the_assistant_and_never_a_person(world, visit):
    form = world.form(field("day", "date", label="Date"), field("time", "time", label="Time"), assistant=True)
    page = visit(world.crew, form.fill)
    say(page, "Yesterday at 2:30 pm")
    accept(page)
    answer(page, "day").fill("2026-01-05")
    say(page, "No, it was today at 3:15 pm")
    accept(page)
    button(page, "Submit").click()
    expect(page.get_by_text("Submitted. Thank you!")).to_be_visible()
    assert form.submissions(world.manager)[0]["values"] == {"day": "2026-01-05", "time": "15:15"}


def test_dictation_goes_into_the_box_and_no_network_leaves_the_form_usable(world, visit):
    page = visit(world.crew, "/account", locale="es-MX")
    page.add_init_script(HEARS)
    page.goto(world.form(NOTE, assistant=True).fill)
    page.locator("[data-dictate]").click()
    page.context.set_offline(True)
    page.locator("#assistant form .primary").click()
    expect(page.locator("#assistant [data-status]")).to_contain_text("conexión")
    expect(page.locator("#assistant-text")).to_have_value("at 2:30 pm in es-MX")
    expect(answer(page, "note")).to_be_editable()


def test_a_follow_up_takes_back_an_answer_whether_it_waits_or_is_in_the_form(world, visit):
    options = [{"value": one, "label": one.title()} for one in ("nuts", "egg")]
    form = world.form(field("allergies", "checkboxes", label="Allergies", options=options), assistant=True)
    page = visit(world.crew, form.fill)
    say(page, "allergic to nuts")
    say(page, "no nuts after all")
    expect(page.locator("[data-proposals]")).to_be_hidden()
    say(page, "allergic to egg")
    accept(page)
    say(page, "no egg after all")
    expect(page.locator("[data-proposals]")).to_contain_text("Not answered")
    assert entered(page) == {"allergies": "egg"}
    accept(page)
    assert (entered(page), page.locator(".from-words").count()) == ({}, 0)
