"""What is typed in the builder or the document editor outlasts lost replies, other editors and sign-outs."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import button, labelled, saved, violations
from tests.support.builder import Builder
from tests.support.documents import Doc, text
from tests.support.services import eventually
from tests.support.world import field, fresh


@pytest.fixture
def builder(world):
    builder = Builder(world.manager, world.draft(field("a"), field("b", "temperature")))
    builder.post("select?key=a")
    return builder


@pytest.fixture
def document(world):
    return Doc.draft(world, text("One", id="a"), text("Two", id="b"))


def words_of(document):
    return [block["lines"][0][0]["text"] for block in document.read()["content"]["blocks"]]


def lose_next_reply(page, address):
    def lose(route):
        route.fetch()
        route.abort()

    page.route(address, lose, times=1)


def without_polling(page):
    """The page then hears of other changes only when it saves."""
    page.evaluate("Object.defineProperty(document, 'hidden', {value: true})")
    return page


def sign_in_again(page, person):
    page.get_by_role("link", name="Sign in").click()
    page.wait_for_url(lambda url: "?next=" in url)
    cookie = person.pages.get_cookie("sidework").value
    page.context.add_cookies([{"name": "sidework", "value": cookie, "url": page.evaluate("origin")}])


def test_typing_follows_a_save_whose_reply_was_lost(world, visit, builder):
    page = visit(world.manager, builder.url)
    lose_next_reply(page, "**/fields/a")
    labelled(page, "Question").fill("Walk")
    expect(page.locator("#save-state")).to_have_text("Not saved yet")
    page.keyboard.type("-in")
    expect(button(page, "Edit “Walk-in”")).to_be_visible()
    saved(page)
    button(page, "Undo").click()
    expect(page.locator(".toast")).to_have_text("Undone: Question is “A” again")


def test_an_idle_manager_is_told_of_a_take_over(world, visit, builder):
    page = visit(world.manager, builder.url)
    Builder(world.owner, builder.form).post("lock/take-over")
    expect(page.locator("#edit-lock")).to_contain_text("Owner is editing this form.")
    expect(page.locator("#panel")).to_have_attribute("inert", "")


def test_typing_that_a_take_over_interrupts_is_shown_and_saved_later(world, visit, builder):
    page = without_polling(visit(world.manager, builder.url))
    labelled(page, "Question").fill("")
    page.keyboard.type("x" * 18, delay=150)
    assert builder.fields["a"]["label"].startswith("xxx"), "typing is saved even if it never pauses"
    Builder(world.owner, builder.form).post("lock/take-over")
    labelled(page, "Question").fill("Is the door shut")
    expect(page.locator("#kept-typing")).to_contain_text("Is the door shut")
    page.keyboard.type(" \n")
    expect(page.locator("#edit-lock")).to_be_visible()
    assert violations(page) == []
    button(page, "Take over").click()
    expect(button(page, "Edit “Is the door shut”")).to_be_visible()


def test_a_manager_who_takes_the_form_back_keeps_it(world, visit, builder):
    page = visit(world.manager, builder.url)
    other = Builder(world.owner, builder.form)
    other.post("lock/take-over")
    expect(page.locator("#edit-lock")).to_be_visible()
    # Her new page must not get the chance to win back a lock that her old page has let go.
    page.add_init_script("Object.defineProperty(document, 'hidden', {value: true})")
    button(page, "Take over").click()
    expect(page.locator("#edit-lock")).to_be_hidden()
    page.wait_for_load_state("networkidle")
    assert "Manager is editing this form." in other.post("lock").text


def test_a_list_of_options_that_is_not_added_yet_outlasts_a_take_over(world, visit):
    builder = Builder(world.manager, world.draft(fresh("radio")))
    builder.post("select?key=radio")
    page = without_polling(visit(world.manager, builder.url))
    page.get_by_text("Paste a list").click()
    labelled(page, "One on each line").fill("Bar\n")
    expect(page.locator("#save-state")).to_have_text("Not saved yet")
    Builder(world.owner, builder.form).post("lock/take-over")
    page.keyboard.type("Grill")
    expect(page.locator("#kept-typing")).to_contain_text("Bar G")
    typed = labelled(page, "One on each line").input_value()
    button(page, "Take over").click()
    expect(page.locator(".toast")).to_have_text("What you typed earlier is back.")
    button(page, "Add these options").click()
    saved(page)
    assert [option["label"] for option in builder.fields["radio"]["options"]] == typed.split()


@pytest.mark.parametrize(
    ("tab", "box", "other_tab", "label"),
    [
        ("translate", "[name='/fields/a/label']", "edit", {"en": "A", "es": "Kept"}),
        ("edit", "#set-label", "translate", "Kept"),
    ],
)
@pytest.mark.parametrize("is_open_already", [False, True])
def test_typing_kept_on_one_tab_is_published_from_the_other(
    world, visit, builder, tab, box, other_tab, label, is_open_already
):
    page = without_polling(visit(world.manager, f"{builder.form.url}/{tab}"))
    second = page.context.new_page()
    if is_open_already:
        second.goto(f"{builder.form.url}/{other_tab}")
        without_polling(second)
    other = Builder(world.owner, builder.form)
    other.post("lock/take-over")
    page.locator(box).fill("Kept")
    expect(page.locator("#kept-typing")).to_contain_text("Kept")
    other.post("lock/release")
    if not is_open_already:
        second.goto(f"{builder.form.url}/{other_tab}")
    button(second, "Publish").click()
    expect(second.get_by_role("dialog")).to_contain_text("Version 1 is live")
    assert builder.form.read(world.manager)["definition"]["fields"][0]["label"] == label


def test_build_and_translate_show_each_others_changes(world, visit, builder):
    build, translate = (visit(world.manager, f"{builder.form.url}/{tab}") for tab in ("edit", "translate"))
    translate.locator("[name='/fields/b/label']").fill("Lectura")
    labelled(build, "Question").fill("Door")
    saved(build)
    saved(translate)
    expect(translate.locator("#phrases")).to_contain_text("Door")
    translate.keyboard.type(" final")
    eventually(lambda: builder.fields["b"]["label"]["es"] == "Lectura final")
    builder.change("a", {"label": "Back door"})
    expect(labelled(build, "Question")).to_have_value("Back door")


def test_a_clash_waits_for_a_choice(world, visit, builder):
    page = without_polling(visit(world.manager, builder.url))
    builder.change("a", {"label": "Theirs"})
    labelled(page, "Question").fill("Mine")
    expect(page.get_by_role("dialog")).to_contain_text("A → Mine")
    for key in ("Space", "Enter", "Escape"):
        page.keyboard.press(key)
    button(page, "Keep my change").click()
    saved(page)
    assert builder.fields["a"]["label"] == "Mine"


@pytest.mark.parametrize(
    ("tab", "box", "label"),
    [
        ("edit", "#set-label", "Late, later"),
        ("translate", "[name='/fields/a/label']", {"en": "A", "es": "Late, later"}),
    ],
)
def test_typing_after_the_session_ends_is_saved_after_signing_in(world, visit, builder, tab, box, label):
    page = visit(world.manager, f"{builder.form.url}/{tab}")
    page.context.clear_cookies()
    page.locator(box).fill("Late")
    expect(page.locator("#signed-out")).to_be_visible()
    page.keyboard.type(", later")
    sign_in_again(page, world.manager)
    page.goto(f"{builder.form.url}/{tab}")
    saved(page)
    expect(page.locator(box)).to_have_value("Late, later")
    assert builder.fields["a"]["label"] == label
    assert page.evaluate("localStorage.length") == 0


def test_a_refused_limit_is_never_called_saved(world, visit, builder):
    builder.post("select?key=b")
    page = visit(world.manager, builder.url)
    labelled(page, "Highest").fill("cold")
    expect(page.locator("#panel .error")).to_be_visible()
    button(page, "Edit “A”").click()
    expect(labelled(page, "Question")).to_have_value("A")
    expect(page.locator("#save-state")).to_have_text("Not saved yet")
    button(page.locator("#form-status"), "B").click()
    labelled(page, "Highest").fill("38°F")
    saved(page)
    assert builder.fields["b"]["pass"] == {"max": 38}


def test_typing_in_a_document_follows_a_save_whose_reply_was_lost(world, visit, document):
    page = visit(world.manager, f"{document.url}/edit")
    lose_next_reply(page, "**/edit")
    page.get_by_text("One", exact=True).click()
    page.keyboard.type("!")
    expect(page.locator("#save-state")).to_have_text("Not saved yet")
    page.keyboard.type("?")
    saved(page)
    assert words_of(document) == ["One!?", "Two"]


def test_two_people_write_in_one_document(world, visit, document):
    page = visit(world.manager, f"{document.url}/edit")
    page.get_by_text("One", exact=True).click()
    document.save(text("One", id="a"), text("Theirs", id="b"))
    expect(page.locator(".toast")).to_contain_text("Owner is also editing")
    without_polling(page).keyboard.type("!")
    eventually(lambda: words_of(document) == ["One!", "Theirs"])

    document.save(text("Clash", id="a"), text("Theirs too", id="b"))
    page.keyboard.type("?")
    expect(page.locator("#refused")).to_contain_text("Clash")
    button(page, "Keep my changes").click()
    saved(page)
    assert words_of(document) == ["One!?", "Theirs too"]


def test_a_document_keeps_what_is_typed_after_the_session_ends(world, visit, document):
    page = visit(world.manager, f"{document.url}/edit")
    page.context.clear_cookies()
    page.get_by_text("One", exact=True).click()
    page.keyboard.type("!")
    expect(page.locator("#signed-out")).to_be_visible()
    page.keyboard.type("?")
    sign_in_again(page, world.manager)
    document.save(text("One", id="a"), text("Theirs", id="b"))
    page.goto(f"{document.url}/edit")
    saved(page)
    assert words_of(document) == ["One!?", "Theirs"]
    assert page.evaluate("localStorage.length") == 0
