import datetime as dt
import io
import json

import psycopg
import pytest

from tenant_app.core.authorization import Role
from tenant_app.documents.permissions import DESIGN
from tests.support.clients import data_of, text_of
from tests.support.documents import Doc, table, text, tree, use
from tests.support.pdfs import drawn
from tests.support.pictures import photo


def in_days(days):
    return f"{dt.datetime.now(dt.UTC) + dt.timedelta(days):%Y-%m-%dT%H:%M}"


def titles(person, place, query=""):
    return person.pages.html(f"{place.url}/documents{query}").xpath("//a[@class='row-title']/text()")


def test_versions_are_named_and_numbered_and_one_is_live(world):
    document = Doc.draft(world, text("One"))
    assert (titles(world.crew, world.downtown), document.ask().status_code) == ([], 409)
    document.send("publish", {"name": "Spring"})
    document.save(text("Two"))
    assert document.words(world.crew) == "One"
    world.manager.pages.send(f"{document.url}/publish", {"name": "<i>Summer"})
    history = world.owner.pages.read(f"{document.url}/versions")
    assert document.words(world.crew) == "Two"
    for words in (
        "Version 2: <i>Summer Published by Manager",
        "Version 1: Spring Published by Owner",
        "Archived by Manager",
    ):
        assert words in history
    [restore] = world.owner.pages.html(f"{document.url}/versions").xpath(
        "//form/@action[contains(., 'restore')]"
    )
    world.owner.pages.send(restore)
    assert (document.publish(), document.words()) == (3, "One")
    with pytest.raises(psycopg.Error, match="cannot change"):
        world.sql("UPDATE document_versions SET definition = '{}' WHERE document_id = %s", document.id)


def test_it_is_published_and_archived_at_set_times_in_the_name_of_who_set_them(world):
    document = Doc.draft(world, text("One"))
    assert document.send("publish", {"at": in_days(-2)}).status_code == 422
    document.send("publish", {"at": in_days(2)})
    world.manager.pages.send(f"{document.url}/versions/archive", {"at": in_days(5)})
    assert document.ask().status_code == 409
    world.let_time_pass("3 days")
    assert document.words() == "One"
    world.let_time_pass("3 days")
    assert document.ask().status_code == 409
    assert "Archived by Manager" in world.owner.pages.read(f"{document.url}/versions")


def test_a_set_time_can_be_called_off(world):
    document = Doc.published(world, text("One"))
    document.save(text("Two"))
    for path, data in (
        ("publish", {"at": in_days(2)}),
        ("versions/archive", {"at": in_days(2)}),
        ("versions/unschedule", {}),
        ("versions/archive/cancel", {}),
    ):
        assert document.send(path, data).status_code == 302
    world.let_time_pass("4 days")
    assert (document.words(), document.publish(), document.words()) == ("One", 2, "Two")


@pytest.mark.parametrize(
    ("block", "words"),
    [
        (text("{nothing}"), "uses a variable that does not exist"),
        (text("{@page}"), "header or the footer"),
        (text("{order_items.item}"), "row that repeats"),
        (text("{@logo}"), "block of its own"),
        ({"type": "image"}, "Choose an image"),
        (table(["A"], ["B"], repeat="deposit"), "To repeat a row, choose a table variable"),
        (text("A", show_when={"field": "deposit", "op": "equals", "value": "much"}), "is not valid"),
    ],
)
def test_an_unfinished_draft_is_kept_and_previewed_but_not_published(world, block, words):
    document = Doc.draft(world, block)
    assert words in text_of(document.send("publish"))
    assert words in json.dumps(world.owner.api.post(f"{document.api}/publish", json={}).json)
    assert words in world.owner.pages.get(f"{document.url}/edit").text
    document.send("preview")
    world.run_jobs()
    assert world.sql("SELECT status FROM prints WHERE tenant_id = %s", world.tenant_id) == [("ready",)]


@pytest.mark.parametrize(
    "content",
    [
        {},
        tree({"type": "html", "html": "<b>"}),
        tree(text("A", id="x"), text("B", id="x")),
        tree(table(["A", "B"], ["C"])),
        tree({"type": "image", "stored": "../../secret"}),
        tree(text("A"), variables=[use("a", "date", format="loud")]),
        tree(*[text("A")] * 201),
    ],
)
def test_a_malformed_tree_is_refused(world, content):
    assert (
        world.owner.api.post(f"{world.downtown.api}/documents", json={"content": content}).status_code == 422
    )


def test_a_save_from_an_older_picture_is_refused_and_a_repeated_one_is_not(world):
    document = Doc.draft(world, text("One"))

    def save(words):
        sent = {
            "json": tree(text(words, id="a")),
            "headers": {"X-Revision": "0", "Accept": "application/json"},
        }
        return world.owner.pages.send(f"{document.url}/edit", **sent).status_code

    assert [save("Two"), save("Two"), save("Three")] == [200, 200, 409]
    assert document.read()["content"]["blocks"][0]["lines"] == [[{"text": "Two"}]]


def test_an_uploaded_image_is_its_tenants_alone(world):
    url = f"{world.downtown.url}/documents/images"
    assert world.owner.pages.send(url, {"image": (io.BytesIO(b"<svg/>"), "a.svg")}).status_code == 422
    stored = world.owner.pages.send(url, {"image": (io.BytesIO(photo()), "a.jpg")}).json["stored"]
    ours, theirs = (
        Doc.published(one, {"type": "image", "stored": stored}).pdf() for one in (world, world.other)
    )
    assert [len(list(drawn(one, "FPDF_PAGEOBJ_IMAGE"))) for one in (ours, theirs)] == [1, 0]
    assert [
        one.owner.pages.get(f"{one.downtown.url}/documents/images/{stored}").status_code
        for one in (world, world.other)
    ] == [200, 404]


def test_documents_share_folders_tags_search_the_trash_and_the_log(world):
    document, organize = (
        Doc.published(world, text("A"), title="Offer letter"),
        f"{world.downtown.url}/organize/documents",
    )
    document.send("versions/copy")
    world.owner.pages.send(f"{organize}/folders/new", {"name": "Hiring", "parent": ""})
    world.owner.pages.send(f"{organize}/tags", {"name": "HR", "color": "blue"})
    folder, tag = world.id_of("folders", "Hiring"), world.id_of("tags", "HR")
    world.owner.pages.send(f"{organize}/items/{document.id}", {"folder": folder, "tags": [tag]})
    assert titles(world.owner, world.downtown) == ["Hiring", "Offer letter (copy)"]
    for query in (f"?folder={folder}", f"?tag={tag}", "?q=ofer"):
        assert titles(world.crew, world.downtown, query) == ["Offer letter"]
    document.send("versions/delete")
    assert (
        document.ask().status_code,
        "Offer letter" in world.owner.pages.read(f"{world.downtown.url}/trash"),
    ) == (404, True)
    world.restore("documents", document.id)
    assert document.words() == "A"
    assert "Version of a document" in world.owner.pages.read(f"{world.downtown.url}/changes")


def test_the_head_office_rolls_one_out_and_a_location_may_take_a_copy(world):
    document = Doc.published(world, text("At {@location}"), place=world.head_office)
    here, there = document.seen_from(world.downtown), document.seen_from(world.airport)
    assert (here.words(), there.words(), here.send("own-copy").status_code) == (
        "At Downtown",
        "At Airport",
        403,
    )
    assert world.manager.pages.get(f"{here.url}/edit").status_code == 404
    document.send("rollout", {"which": "chosen", "locations": [world.downtown.id], "may_copy": "on"})
    assert there.ask().status_code == 404
    copy = Doc(world, world.downtown, here.send("own-copy").location.split("/")[-2])
    assert (copy.words(), here.ask().status_code) == ("At Downtown", 404)
    assert "Has its own copy" in world.owner.pages.read(f"{document.url}/rollout")


def test_starters_come_from_three_levels_and_a_global_one_can_be_hidden(world):
    def offered(one, place):
        return one.owner.pages.html(f"{place.url}/documents/starters").xpath("//main/ul//a/text()")

    for title, place in (("Ours", world.head_office), ("Local", world.downtown)):
        (document := Doc.published(world, text("A"), title=title, place=place)).send("starter")
    world.owner.pages.send(f"{world.downtown.url}/documents/starters/offer-letter/hidden")
    named = {"Ours", "Local", "Offer letter", "Written warning"}
    assert named & {*offered(world, world.downtown)} == {"Ours", "Local", "Written warning"}
    assert named & {*offered(world, world.airport)} == {"Ours", "Written warning"}
    assert named & {*offered(world.other, world.other.downtown)} == {"Offer letter", "Written warning"}
    assert (
        world.owner.pages.send(f"{world.downtown.url}/documents/starters/offer-letter/use").status_code == 404
    )
    document.send("starter?withdraw=1")
    assert "Local" not in offered(world, world.downtown)
    assert [one["title"] for one in data_of(world.crew.api.get(f"{world.downtown.api}/documents"))] == [
        "Local",
        "Ours",
    ]


def test_a_custom_role_lets_crew_design_and_no_more(world):
    document = Doc.draft(world, text("One"))
    writer = world.member(Role.CREW, custom=[world.role("Writer", DESIGN)])
    assert [one.api.post(f"{document.api}/publish", json={}).status_code for one in (world.crew, writer)] == [
        403,
        200,
    ]
    assert writer.pages.send(f"{document.url}/versions/delete").status_code == 403
