import pytest

from tenant_app.admin.privacy import retention
from tests.support.clients import data_of, text_of
from tests.support.pdfs import pdf_of, pdf_text
from tests.support.world import NOTE, definition

NAME = {"key": "name", "type": "text", "label": "Name", "pii": True}
ANSWERS = {"name": "Zelda Quill", "note": "Slipped"}


@pytest.fixture
def form(world):
    return world.form(NAME, NOTE, retention_days=30)


def aged(world, form, days, **options):
    submission_id = form.submit(world.crew, ANSWERS, **options)["id"]
    world.sql(
        """UPDATE submissions SET submitted_at = submitted_at - make_interval(days => %s),
                                  updated_at = updated_at - make_interval(days => %s) WHERE id = %s""",
        days,
        days,
        submission_id,
    )
    return submission_id


def values(world, submission_id):
    return data_of(world.crew.api.get(f"{world.downtown.api}/submissions/{submission_id}"))["values"]


def test_only_personal_answers_past_the_period_are_erased(world, form):
    old, recent, draft = aged(world, form, 31), aged(world, form, 29), aged(world, form, 31, submit=False)
    world.let_a_night_pass()
    assert values(world, old) == values(world, draft) == {"note": "Slipped"}
    assert values(world, recent) == ANSWERS
    assert "Name Erased" in world.manager.pages.read(f"{world.downtown.url}/submissions/{old}")


def test_a_form_with_no_period_keeps_everything(world):
    kept = aged(world, world.form(NAME, NOTE), 9000)
    world.let_a_night_pass()
    assert values(world, kept) == ANSWERS


def test_no_copy_remains_in_any_table_or_pdf(world, form):
    old = aged(world, form, 31)
    assert "Zelda" in pdf_text(pdf_of(world, world.manager, world.downtown, old))
    world.let_a_night_pass()
    for (table,) in world.sql(
        "SELECT table_name FROM information_schema.columns WHERE column_name = 'tenant_id'"
    ):
        assert "Zelda" not in str(
            world.sql(f"SELECT * FROM {table} WHERE tenant_id = %s", world.tenant_id)
        ), table
    assert (
        list((world.app.extensions["settings"].data_dir / "files" / str(world.tenant_id)).rglob("*.pdf"))
        == []
    )
    assert world.sql(
        "SELECT source FROM change_log WHERE row_id = %s AND 'erased_keys' = ANY (fields)", old
    ) == [("system",)]


def test_the_latest_published_policy_governs_old_answers_even_to_a_removed_field(world):
    form = world.form(NAME | {"pii": False}, NOTE)
    old = aged(world, form, 31)
    form.republish(world.manager, definition(NAME, NOTE))
    form.republish(world.manager, definition(NOTE, retention_days=30))
    world.let_a_night_pass()
    assert values(world, old) == {"note": "Slipped"}


def test_an_unpublished_period_erases_nothing(world, form):
    kept = aged(world, form, 10)
    world.manager.api.put(f"{form.api}/draft", json={"definition": definition(NAME, NOTE, retention_days=1)})
    world.let_a_night_pass()
    assert values(world, kept) == ANSWERS


def test_one_night_clears_more_than_one_batch(world, form, monkeypatch):
    monkeypatch.setattr(retention, "BATCH", 2)
    ids = [aged(world, form, 31) for _ in range(5)]
    world.let_a_night_pass()
    assert [values(world, one) for one in ids] == [{"note": "Slipped"}] * 5


def test_publishing_a_period_that_erases_old_answers_takes_the_forms_name(world, form):
    aged(world, form, 10)
    world.manager.api.put(f"{form.api}/draft", json={"definition": definition(NAME, NOTE, retention_days=5)})
    publish = f"{form.url}/edit/publish"
    assert "1 submission is already past" in text_of(world.manager.pages.send(publish))
    assert "The name does not match" in text_of(world.manager.pages.send(publish, {"typed_name": "Line"}))
    assert form.read(world.manager)["version"] == 1
    world.manager.pages.send(publish, {"typed_name": "line check"})
    assert form.read(world.manager)["version"] == 2


def test_a_calculation_from_a_personal_answer_is_erased_with_it(world):
    copy = {"key": "copy", "type": "calculated", "label": "Copy", "formula": "born + 0"}
    form = world.form(
        NAME,
        NOTE,
        {"key": "born", "type": "date", "label": "Born", "pii": True, "default": "1990-01-02"},
        copy,
        retention_days=30,
    )
    old = aged(world, form, 31)
    assert values(world, old)["copy"] == "1990-01-02"
    world.let_a_night_pass()
    assert values(world, old) == {"note": "Slipped"}
