"""An article's translation is not shown once its original has changed."""

import pytest

from tests.support.assistant import article

SPANISH = {"Accept-Language": "es"}


@pytest.fixture
def url(world):
    made = article(world, "Coolers", "Hold at 41.", title_es="Refrigeradores", body_es="Mantén a 41.")
    return f"{world.downtown.url}/manual/{made}"


def edit(world, url, **changes):
    shown = dict(world.manager.pages.html(f"{url}/edit").xpath("//main//form")[0].form_values())
    assert world.manager.pages.send(f"{url}/edit", shown | changes).status_code == 302


def test_a_changed_article_is_read_and_found_in_its_original_until_it_is_changed_back(world, url):
    edit(world, url, body_en="Hold at 38.")
    edit(world, url, managers_only="")
    page = world.crew.pages.read(f"{url}?language=es", headers=SPANISH)
    assert ("Hold at 38." in page, "Mantén" in page, "desactualizada" in page) == (True, False, True)
    assert "a 41" not in world.crew.pages.read(f"{world.downtown.url}/manual?q=mantén", headers=SPANISH)
    assert "Translation out of date" in world.manager.pages.read(f"{world.downtown.url}/manual")
    assert "It was made from “Hold at 41.”" in world.manager.pages.read(f"{url}/edit")

    edit(world, url, body_en="Hold at 41.")
    assert "Mantén a 41." in world.crew.pages.read(url, headers=SPANISH)


@pytest.mark.parametrize(
    ("mend", "shown"),
    [({"confirm": "body_es"}, "Mantén a 41."), ({"body_es": "Mantén a 38."}, "Mantén a 38.")],
)
def test_a_translation_is_confirmed_or_changed(world, url, mend, shown):
    edit(world, url, body_en="Hold at 38.")
    edit(world, url, **mend)
    assert shown in world.crew.pages.read(url, headers=SPANISH)
    assert "out of date" not in world.manager.pages.read(url)


def test_only_the_original_puts_the_other_language_out_of_date(world, url):
    edit(world, url, body_es="Mantenlo a 41.")
    assert "Hold at 41." in world.crew.pages.read(url)
    edit(world, url, written_in="es", body_es="Mantenlo a 38.")
    assert "Mantenlo a 38." in world.crew.pages.read(url)


def test_removing_the_original_leaves_an_article_in_the_other_language(world, url):
    edit(world, url, title_en="", body_en="")
    assert "Mantén a 41." in world.crew.pages.read(url)


def test_an_article_that_names_no_original_has_its_organizations_language(world, url):
    world.sql("UPDATE articles SET language = NULL WHERE id = %s", url.rpartition("/")[2])
    edit(world, url, body_en="Hold at 38.")
    assert "Hold at 38." in world.crew.pages.read(url, headers=SPANISH)


@pytest.mark.parametrize("is_saved_first", [True, False])
def test_an_out_of_date_translation_cannot_become_the_original(world, url, is_saved_first):
    if is_saved_first:
        edit(world, url, body_en="Hold at 38.")
    shown = dict(world.manager.pages.html(f"{url}/edit").xpath("//main//form")[0].form_values())
    refused = world.manager.pages.send(f"{url}/edit", shown | {"body_en": "Hold at 38.", "written_in": "es"})
    assert refused.status_code == 422
    assert ("cannot become the original" in refused.text, "Hold at 38." in refused.text) == (True, True)
    assert ("Mantén" in world.crew.pages.read(url, headers=SPANISH)) != is_saved_first


@pytest.mark.parametrize("mend", [{"confirm": "body_es"}, {"body_es": "Mantén a 38."}])
def test_a_translation_that_is_mended_in_the_same_save_becomes_the_original(world, url, mend):
    edit(world, url, body_en="Hold at 38.")
    edit(world, url, written_in="es", **mend)
    assert "Mantén" in world.crew.pages.read(url, headers=SPANISH)
    assert "Hold at 38." in world.crew.pages.read(url)
