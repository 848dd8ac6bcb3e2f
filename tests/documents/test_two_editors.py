import pytest

from tests.support.documents import Doc, text, tree

ONE, TWO = text("One", id="a"), text("Two", id="b")


@pytest.fixture
def document(world):
    return Doc.draft(world, ONE, TWO)


def merge(world, document, mine):
    body = {"base": tree(ONE, TWO), "mine": mine}
    return world.manager.pages.send(
        f"{document.url}/edit/merge", json=body, headers={"Accept": "application/json"}
    )


def test_changes_to_different_blocks_and_settings_are_merged(world, document):
    document.save(ONE, text("Theirs", id="b"), text("Added", id="c"), paper="a4")
    merged = merge(world, document, tree(text("Mine", id="a"), TWO, title="Offer")).json
    blocks = (text("Mine", id="a"), text("Theirs", id="b"), text("Added", id="c"))
    assert merged["content"] == tree(*blocks, title="Offer", paper="a4")
    assert (merged["clashes"], merged["notice"]) == (
        [],
        "Owner is also editing this document. Their changes are shown.",
    )
    assert sorted(merged["differing"]) == ["blocks", "blocks/b", "blocks/c", "paper"]


def test_a_clash_is_answered_with_the_saved_words_and_saves_nothing(world, document):
    document.save(text("Theirs", id="a"), title="Their title")
    merged = merge(world, document, tree(text("Mine", id="a"), text("Two!", id="b"), title="My title")).json
    assert merged["clashes"] == ["Their title", "Theirs", "A block that you changed has been deleted."]
    assert document.read()["content"]["blocks"] == [text("Theirs", id="a")]


def test_a_tree_that_is_no_document_is_refused(world, document):
    assert merge(world, document, None).status_code == 422
