from playwright.sync_api import expect

from tests.support.browser import PHONE, violations
from tests.support.world import NOTE, field


def test_an_owner_anonymizes_from_the_inbox_and_a_member_downloads_their_data(world, visit):
    form = world.form(field("name", pii=True), NOTE)
    sent = form.send(world.crew, {"name": "Zelda", "note": "Slipped"})
    page = visit(world.owner, f"{world.downtown.url}/inbox", PHONE)
    page.locator("[name=id]").check()
    page.get_by_role("button", name="Anonymize").click()
    page.get_by_label("Type “Line check” to confirm").fill("Line check")
    assert violations(page) == []
    page.get_by_role("button", name="Anonymize").click()
    expect(page.get_by_text("Done for 1 submission.")).to_be_visible()
    assert sent.read(world.owner)["values"] == {"note": "Slipped"}

    page = visit(world.crew, "/account", PHONE)
    page.get_by_role("button", name="Export").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    assert violations(page) == []
    assert download.value.suggested_filename.endswith(".zip")
