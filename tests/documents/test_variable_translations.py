"""A variable's translation is not shown once its original has changed."""

import pytest

from tests.support.documents import Doc, change_variable, text, variable

SPANISH = {"Accept-Language": "es"}


@pytest.fixture
def url(world):
    made = variable(world, "Fee", **{"translation:es:label": "Cuota"})
    return f"{world.downtown.url}/variables/{made}"


def asked(world):
    return world.owner.pages.read(Doc.published(world, text("{fee}")).url, headers=SPANISH)


def test_a_reworded_variable_is_asked_for_in_its_original_and_publish_lists_it(world, url):
    assert "Cuota" in asked(world)
    assert change_variable(world.owner.pages, url, label="Deposit").location == url
    assert "It was made from “Fee”" in world.owner.pages.read(url)
    page = asked(world)
    assert ("Deposit" in page, "Cuota" in page) == (True, False)
    draft = Doc.draft(world, text("{fee}"))
    assert "People will see the original instead. Deposit" in world.owner.pages.read(f"{draft.url}/publish")


@pytest.mark.parametrize(
    ("mend", "shown"),
    [
        ({"label": "Fee"}, "Cuota"),
        ({"confirm": "label"}, "Cuota"),
        ({"translation:es:label": "Seña"}, "Seña"),
    ],
)
def test_it_is_changed_back_confirmed_or_translated_again(world, url, mend, shown):
    change_variable(world.owner.pages, url, label="Deposit")
    change_variable(world.owner.pages, url, **mend)
    assert shown in asked(world)


def test_a_copy_of_a_document_is_marked_in_the_documents_language(world):
    document = Doc.draft(world, text("Hola"), title="Carta", language="es")
    world.owner.pages.send(f"{document.url}/versions/copy")
    assert "Carta (copia)" in world.owner.pages.read(f"{world.downtown.url}/documents")
