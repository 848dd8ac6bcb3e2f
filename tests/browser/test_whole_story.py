from playwright.sync_api import expect

from tests.support.browser import DESKTOP, PHONE, button, drag_to_the_end, labelled, saved
from tests.support.pdfs import pdf_text


def sign_in(visit, provider, person, screen):
    page = visit(None, "/", screen)
    page.get_by_role("link", name="Continue with Acme").click()
    page.locator("input[name=sub]").fill(provider.account(email=person.email, email_verified=True))
    button(page, "Authorize").click()
    return page


def test_a_manager_builds_a_form_crew_fill_it_on_a_phone_and_its_pdf_has_the_answers(world, visit, provider):
    manager = sign_in(visit, provider, world.manager, DESKTOP)
    manager.get_by_role("link", name="New form").click()
    labelled(manager, "Title").fill("Walk-in log")
    button(manager, "Create the form").click()

    panel, canvas = manager.locator("#panel"), manager.locator("#canvas")
    fields = [("Temperature", "Reading"), ("Pass or fail", "Door seal"), ("Long text", "What did you do?")]
    for kind, label in fields:
        drag_to_the_end(manager, button(manager, kind))
        expect(panel.get_by_role("heading")).to_have_text(kind)
        labelled(panel, "Question").fill(label)
        labelled(panel, "Required").check()
    button(panel, "Add a rule").click()
    saved(manager)
    expect(canvas.locator(".question")).to_have_text([label for _, label in fields])
    button(manager, "Publish").click()
    expect(manager.get_by_role("dialog")).to_contain_text("Version 1 is live")

    crew = sign_in(visit, provider, world.crew, PHONE)
    crew.get_by_role("link", name="Walk-in log").tap()
    labelled(crew, "Reading").fill("0")
    expect(labelled(crew, "What did you do?")).to_be_hidden()
    labelled(crew, "Fail").tap()
    labelled(crew, "What did you do?").fill("Taped it and told Muñoz")
    button(crew, "Submit").tap()
    expect(crew.get_by_text("Submitted. Thank you!")).to_be_visible()

    manager.goto(f"{world.downtown.url}/forms")
    manager.get_by_role("link", name="Submissions", exact=True).click()
    manager.locator("tbody").get_by_role("link").click()
    with manager.expect_download() as download:
        button(manager, "Download PDF").click()
    text = pdf_text(download.value.path().read_bytes())
    assert "Reading 0 °F Door seal Fail What did you do? Taped it and told Muñoz" in text
