from tenant_app.forms.permissions import DELETE_FORMS, READ_FORMS
from tests.support.clients import html_of, text_of
from tests.support.world import NOTE, field, section


def is_trashed(world, form):
    return world.owner.api.get(form.api).status_code == 404


def test_a_form_with_submissions_goes_to_the_trash_only_when_its_name_is_typed(world):
    form, pages = world.form(), world.manager.pages
    for _ in range(2):
        form.submit(world.crew, {})
    asked = pages.read(f"{form.url}/versions")
    assert "Its 2 submissions will go to the trash too." in asked
    assert "Type “Line check” to confirm" in asked

    assert pages.send(f"{form.url}/versions/delete").status_code == 422
    wrong = pages.send(f"{form.url}/versions/delete", {"typed_name": "Line"})
    assert "The name does not match" in text_of(wrong)
    assert html_of(wrong).get_element_by_id("typed-name").value == "Line"
    assert not is_trashed(world, form)

    pages.send(f"{form.url}/versions/delete", {"typed_name": " line  CHECK"})
    assert is_trashed(world, form)


def test_a_role_that_may_only_delete_is_asked_too(world):
    form = world.form()
    form.submit(world.crew, {})
    pages = world.member("crew", custom=[world.role("Tidier", READ_FORMS, DELETE_FORMS)]).pages
    [url] = pages.html(f"{world.downtown.url}/forms").xpath("//a[contains(@href, '/delete')]/@href")
    assert "Its 1 submission will go to the trash too." in pages.read(url)
    pages.send(url, {"typed_name": "Line check"})
    assert is_trashed(world, form)


def test_a_submission_that_waits_for_its_next_section_counts(world):
    form = world.form(section("first"), NOTE, section("second"), field("more"), by_section=True)
    form.submit(world.crew, {"note": "Begun"})
    asked = world.manager.pages.read(f"{form.url}/versions")
    assert "Its 1 submission will go to the trash too." in asked
    assert "cannot be finished" not in asked


def test_a_trashed_submission_is_no_draft_and_needs_no_typing(world):
    form, pages = world.form(), world.manager.pages
    sent = form.send(world.crew, {})
    world.sql("UPDATE submissions SET deleted_at = now() WHERE id = %s", sent.id)
    form.submit(world.crew, {"note": "Begun"}, submit=False)
    asked = pages.read(f"{form.url}/versions")
    assert "It has no submissions. 1 draft cannot be finished" in asked
    assert "to confirm" not in asked
    pages.send(f"{form.url}/versions/delete")
    assert is_trashed(world, form)
