import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, button, drag, labelled, saved, violations
from tests.support.documents import Doc, text
from tests.support.pdfs import drawn, pages_in
from tests.support.pictures import photo


def add(page, name):
    button(page.locator("#adding"), name).click()
    return page.locator(".block.chosen")


def insert(page, name):
    button(page, "Variable").click()
    page.get_by_role("searchbox").fill(name)
    page.keyboard.press("Enter")


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def words_of(document):
    return [block.get("lines") for block in document.read()["content"]["blocks"]]


def test_a_manager_designs_and_publishes_a_document_and_crew_render_it(world, visit):
    page = visit(world.manager, f"{world.downtown.url}/documents")
    follow(page, "New document")
    labelled(page, "Title").fill("Quote")
    button(page, "Create the document").click()
    page.get_by_role("textbox", name="Text", exact=True).click()
    page.keyboard.type("For ")
    button(page, "Bold").click()
    insert(page, "client’s name")
    page.keyboard.type(" <b>{{ 7*7 }}")
    labelled(add(page, "Table"), "Repeat the second row").select_option(label="Menu and services")
    add(page, "List")
    page.keyboard.type("Plates\nCups")
    labelled(add(page, "Image"), "Upload").set_input_files(
        {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": photo()}
    )
    expect(page.locator(".chosen img")).to_be_visible()
    add(page, "Page break")
    add(page, "Signature lines")
    page.keyboard.type("The client")
    labelled(page, "Paper").select_option("a4")
    add(page, "Text")
    page.keyboard.type("A big party.")
    page.locator(".chosen").get_by_role("link", name="Print this block when").click()
    button(page, "Add a rule").click()
    labelled(page, "Depends on").select_option(label="Number of guests")
    labelled(page, "Comparison").select_option("greater_than")
    labelled(page, "Value").fill("50")
    button(page, "Save").click()
    expect(page.locator(".chosen .block-when")).to_contain_text("Number of guests")
    blocks = page.locator(".block")
    drag(page, blocks.last.locator(".handle"), blocks.nth(6), 0.1)
    saved(page)
    assert violations(page) == []
    follow(page, "Preview")
    expect(page.locator(".printed")).to_have_count(2)
    follow(page, "Publish")
    labelled(page, "Name of this version").fill("First")
    button(page, "Publish").click()
    expect(page.get_by_text("Version 1: First")).to_be_visible()

    page = visit(world.crew, f"{world.downtown.url}/documents", PHONE)
    follow(page, "Quote")
    for label, value in {
        "Client’s name": "Nguyễn",
        "Item": "Tacos",
        "Quantity": "3",
        "Price": "2.5",
        "Number of guests": "60",
    }.items():
        page.get_by_role("textbox", name=label).fill(value)
    with page.expect_download() as download:
        button(page, "Make the PDF").click()
    content = download.value.path().read_bytes()
    first, second = pages_in(content)
    assert (
        "Quote For Nguyễn <b>{{ 7*7 }} Item Quantity Price Amount Tacos 3 $2.50 $7.50 • Plates • Cups"
        in first
    )
    assert (second, len(list(drawn(content, "FPDF_PAGEOBJ_IMAGE")))) == ("2 / 2 A big party. The client", 1)


@pytest.fixture
def document(world):
    return Doc.draft(world, text("One"), text("Two"))


def test_blocks_move_and_go_by_their_buttons_on_a_phone_and_undo_brings_them_back(world, visit, document):
    page = visit(world.manager, f"{document.url}/edit", PHONE)
    page.get_by_text("Two", exact=True).tap()
    for name in ("Move up", "Duplicate", "Delete", "Undo", "Undo", "Redo"):
        button(page, name).tap()
    saved(page)
    assert words_of(document) == [[[{"text": words}]] for words in ("Two", "Two", "One")]


def test_pasted_html_becomes_runs_of_text(world, visit, document):
    page = visit(world.manager, f"{document.url}/edit")
    page.get_by_text("One", exact=True).click()
    page.keyboard.press("Control+a")
    page.evaluate(
        """html => {
            const how = {clipboardData: new DataTransfer(), bubbles: true, cancelable: true};
            how.clipboardData.setData("text/html", html);
            document.activeElement.dispatchEvent(new ClipboardEvent("paste", how));
        }""",
        "<h1>Big</h1><p><i>lean</i><a href='/'>link</a><img src='data:,'></p>",
    )
    saved(page)
    assert words_of(document)[0] == [[{"text": "Big"}], [{"text": "lean", "italic": True}, {"text": "link"}]]


def test_what_is_typed_offline_is_saved_later_and_never_over_anothers_change(world, visit, document):
    page = visit(world.manager, f"{document.url}/edit")
    page.context.set_offline(True)
    page.get_by_text("One", exact=True).click()
    page.keyboard.type("!")
    expect(page.locator("#save-state")).to_have_text("Not saved yet")
    page.context.set_offline(False)
    saved(page)
    assert words_of(document)[0] == [[{"text": "One!"}]]
    # A page that is in view would take in the change by itself.
    page.evaluate("Object.defineProperty(document, 'hidden', {value: true})")
    document.save(text("Theirs"))
    page.keyboard.type("?")
    expect(page.locator("#refused")).to_contain_text("Someone has changed this document")
    follow(page, "Load the saved version")
    expect(page.locator(".block-body")).to_have_text(["Theirs"])
