import re

from playwright.sync_api import expect

from tests.support.browser import PHONE, button, labelled
from tests.support.exports import sheet_rows, workbook
from tests.support.services import eventually
from tests.support.world import field


def test_a_manager_approves_in_bulk_and_exports_with_personal_data(world, visit):
    form = world.form(field("note"), field("guest", pii=True), review=True)
    sent = [form.send(world.crew, {"note": note, "guest": "Muñoz"}) for note in ("=1+1", "Second")]
    page = visit(world.manager, f"{form.url}/submissions")
    labelled(page, "Select all").check()
    button(page, "Approve").click()
    expect(page.get_by_text("Done for 2 submissions.")).to_be_visible()
    assert [one.read(world.manager)["review"] for one in sent] == ["approved", "approved"]

    button(page, "Export").click()
    dialog = page.get_by_role("dialog")
    labelled(dialog, "Include personal data").check()
    dialog.get_by_label("I will keep this file safe").check()
    with page.expect_download() as download:
        button(dialog, "Export").click()
    rows = sheet_rows(workbook(download.value.path().read_bytes()).active)
    assert [(row["Note"], row["Guest"]) for row in rows] == [("Second", "Muñoz"), ("=1+1", "Muñoz")]


def test_an_alert_is_set_up_with_the_condition_editor_and_reaches_the_bell(world, visit):
    form = world.form(field("severity", "radio", options=["Minor", "Critical"]))
    page = visit(world.manager, f"{form.url}/alerts")
    page.get_by_role("link", name="Add an alert").click()
    labelled(page, "Name").fill("Critical one")
    button(page, "Add a rule").click()
    drawn = labelled(page, "Comparison").element_handle()
    held = []
    page.route("**/alerts/new", lambda route: held.append(route), times=1)
    with page.expect_request("**/alerts/new"):
        drawn.select_option(label="is")
    labelled(page, "Value").select_option(label="Critical")  # Before the editor is drawn again.
    held[0].continue_()
    drawn.wait_for_element_state("hidden")
    labelled(page, "Manager").check()
    button(page, "Save").click()
    expect(page.get_by_role("link", name="Critical one")).to_be_visible()

    for severity in ("Minor", "Critical"):
        form.send(world.crew, {"severity": severity})
    # The server's own workers take the jobs.
    waiting = "SELECT 1 FROM outbox WHERE tenant_id = %s AND listener LIKE 'submission.%%'"
    eventually(lambda: not world.sql(waiting, world.tenant_id))
    page.goto(f"{world.downtown.url}/notices")
    expect(page.get_by_role("link", name="Critical one")).to_have_count(1)


def test_an_employee_adds_a_statement_to_a_write_up_and_signs_on_a_phone(world, visit):
    form = world.form(
        field("facts", "section"),
        field("who", "person", required=True, subject=True),
        field("story"),
        field("reply", "section", filled_by="subject"),
        field("statement"),
        field("signed", "signature", required=True),
        purpose="write_up",
    )
    sent = form.send(world.manager, {"who": world.person("Ana", world.crew), "story": "Late twice"})
    page = visit(world.crew, f"{world.downtown.url}/submissions", PHONE)
    page.get_by_role("link", name="Line check").first.tap()
    expect(page.get_by_text("Late twice")).to_be_visible()
    labelled(page, "Statement").fill("The bus broke down")
    labelled(page, "Or type your name").fill("Ana Ruiz")
    button(page, "Submit").tap()
    expect(page.get_by_text("Submitted. Thank you!")).to_be_visible()
    whole = sent.read(world.manager)
    assert (whole["status"], whole["values"]["statement"]) == ("submitted", "The bus broke down")


def test_an_anonymous_draft_stays_on_the_device(world, visit):
    form = world.form(purpose="evaluation", anonymous=True)
    page = visit(world.crew, form.fill, PHONE)
    labelled(page, "Note").fill("The rota comes too late")
    expect(page.locator("#save-state")).to_have_text("Kept on this device")
    page.reload()
    expect(labelled(page, "Note")).to_have_value("The rota comes too late")
    assert world.tables_holding("rota comes") == set()

    button(page, "Submit").tap()
    expect(page.get_by_text(re.compile("You have answered this"))).to_be_visible()
    [answer] = form.submissions(world.manager)
    assert (answer["author_id"], answer["values"]) == (None, {"note": "The rota comes too late"})
