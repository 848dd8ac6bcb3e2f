import psycopg
import pytest
from werkzeug.datastructures import MultiDict

from tenant_app.directory import people
from tenant_app.organizations.tenants.access import access_of
from tenant_app.recordkeeping.folders import browse, organize
from tests.support.clients import text_of
from tests.support.world import at_once


class Shelves:
    def __init__(self, world):
        self.world, self.pages = world, world.manager.pages
        self.url = f"{world.downtown.url}/organize/forms"

    def try_folder(self, name, parent=""):
        return self.pages.send(f"{self.url}/folders/new", {"name": name, "parent": parent})

    def folder(self, name, parent=""):
        assert self.try_folder(name, parent).status_code == 302
        return self.world.id_of("folders", name)

    def tag(self, name, color="red"):
        assert self.pages.send(f"{self.url}/tags", {"name": name, "color": color}).status_code == 302
        return self.world.id_of("tags", name)

    def move(self, moved, into=""):
        return self.pages.send(f"{self.url}/move", {"moved": moved, "into": into})

    def file(self, form, folder="", *tags):
        return self.pages.send(f"{self.url}/items/{form.id}", {"folder": folder, "tags": list(tags)})

    def page(self, query=""):
        return self.pages.html(f"{self.world.downtown.url}/forms?{query}")

    def rows(self, query=""):
        return self.page(query).xpath("//*[@class='row-title']/text()")

    def tags(self, query=""):
        return [one.text_content() for one in self.page(query).xpath("//nav[@aria-label='Tags']/a")]


@pytest.fixture
def shelves(world):
    return Shelves(world)


def test_folders_nest_and_count_what_is_in_them_at_any_depth(world, shelves):
    kitchen = shelves.folder("Kitchen")
    cold = shelves.folder("Cold", kitchen)
    world.form(title="Loose")
    shelves.move(world.form(title="Cooler").id, cold)
    shelves.file(world.form(title="From above", place=world.head_office), kitchen)
    assert [shelves.rows(f"folder={one}") for one in ("", kitchen, cold)] == [
        ["Kitchen", "Loose"],
        ["Cold", "From above"],
        ["Cooler"],
    ]
    assert "Kitchen 2 items" in world.viewer.pages.read(f"{world.downtown.url}/forms")
    assert "Kitchen" not in world.neighbor.pages.read(f"{world.airport.url}/forms")
    shelves.move(cold)
    assert shelves.rows() == ["Cold", "Kitchen", "Loose"]


def test_names_are_unique_among_siblings_whatever_their_case_and_accents(shelves):
    top = shelves.folder("Cámara")
    assert "is already in use" in text_of(shelves.try_folder("CAMARA"))
    inner = shelves.folder("camara", top)
    assert shelves.move(inner).status_code == 422
    assert (
        shelves.pages.send(f"{shelves.url}/folders/{inner}", {"name": "Other", "parent": ""}).status_code
        == 302
    )


def test_a_folder_cannot_go_inside_itself_or_too_deep(world, shelves):
    chain = [shelves.folder("Level 0")]
    for level in range(1, organize.MAX_DEPTH):
        chain.append(shelves.folder(f"Level {level}", chain[-1]))
    for into in (chain[0], chain[2]):
        assert "inside itself" in text_of(shelves.move(chain[0], into))
    assert "up to 8 levels deep" in text_of(shelves.try_folder("One more", chain[-1]))
    assert "up to 8 levels deep" in text_of(shelves.move(chain[0], shelves.folder("Top")))
    with pytest.raises(psycopg.errors.CheckViolation, match="inside itself"):
        world.sql("UPDATE folders SET parent_id = %s WHERE id = %s", chain[3], chain[0])


def test_two_moves_at_the_same_moment_make_no_cycle(world, shelves):
    one, other = shelves.folder("One"), shelves.folder("Other")
    assert world.owner.pages.is_signed_in
    responses = at_once(
        lambda: shelves.move(one, other),
        lambda: world.owner.pages.send(f"{shelves.url}/move", {"moved": other, "into": one}),
    )
    assert sorted(response.status_code for response in responses) == [204, 422]


def test_nothing_is_filed_across_workspaces(world, shelves):
    assert shelves.move(world.form(place=world.airport).id, shelves.folder("Ours")).status_code == 404
    theirs = {"moved": world.form(place=world.airport).id, "into": world.id_of("folders", "Ours")}
    assert world.neighbor.pages.send(f"{world.airport.url}/organize/forms/move", theirs).status_code == 404


def test_a_deleted_folder_hides_no_form_and_comes_back_with_its_contents(world, shelves):
    kitchen = shelves.folder("Kitchen")
    cold = shelves.folder("Cold", kitchen)
    shelves.move(world.form().id, cold)
    shelves.pages.send(f"{shelves.url}/folders/{kitchen}/delete")
    assert shelves.rows() == ["Line check"]
    rival = shelves.folder("kitchen")
    assert "is already in use" in text_of(world.restore("folders", kitchen))
    shelves.pages.send(f"{shelves.url}/folders/{rival}/delete")
    world.restore("folders", kitchen)
    assert (shelves.rows(), shelves.rows(f"folder={cold}")) == (["Kitchen"], ["Line check"])


def test_tags_have_a_color_and_counts_that_follow_the_forms(world, shelves):
    daily, bar = shelves.tag("Daily"), shelves.tag("Bar", "blue")
    opening, closing = world.form(title="Opening"), world.form(title="Closing")
    shelves.file(opening, shelves.folder("Morning"), daily, bar)
    shelves.file(closing, "", daily)
    assert shelves.tags() == ["Bar 1", "Daily 2"]
    assert shelves.page().xpath("//nav[@aria-label='Tags']/a/@class") == ["tag blue", "tag red"]
    assert shelves.rows(f"tag={daily}") == ["Closing", "Opening"]
    assert shelves.tags("q=closing") == ["Bar 0", "Daily 1"]
    world.manager.pages.send(f"{closing.url}/versions/delete")
    assert shelves.tags() == ["Bar 1", "Daily 1"]

    shelves.pages.send(f"{shelves.url}/tags/{bar}/delete")
    shelves.file(opening, "")
    assert shelves.tags() == ["Daily 0"]
    world.restore("tags", bar)
    assert shelves.tags() == ["Bar 1", "Daily 0"]
    assert shelves.pages.send(f"{shelves.url}/tags", {"name": "DAILY", "color": "red"}).status_code == 422
    assert shelves.pages.send(f"{shelves.url}/tags", {"name": "New", "color": "red;x"}).status_code == 422


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("temprature", 1),
        ("walkin", 1),
        ("camara", 1),
        ("log tempertaure", 1),
        ("wlak", 1),
        ("cash", 0),
        ("%25", 2),
    ],
)
def test_search_forgives_typos_reads_every_language_and_looks_in_folders(world, shelves, typed, found):
    world.form(title="Closing")
    form = world.form(title={"en": "Walk-in temperature log", "es": "Registro de la cámara"})
    shelves.move(form.id, shelves.folder("Logs"))
    assert len(shelves.rows(f"q={typed}")) == found


def test_another_kind_of_thing_shares_the_folders(world, shelves, monkeypatch):
    monkeypatch.setitem(
        organize.FILEABLE_KINDS,
        "people",
        organize.FileableKind("people", "People", "people.index", people.by_id, lambda one: one.name),
    )
    folder, ana = shelves.folder("Team"), world.person("Ana")
    shelves.pages.send(f"{world.downtown.url}/organize/people/move", {"moved": ana, "into": folder})
    with world.transaction(tenant_id=world.tenant_id):
        access = access_of(world.manager.id, world.downtown.id)
        view = browse.view(access, "people", people.listing(access), MultiDict({"folder": str(folder)}))
        assert [one.name for one in view.items] == ["Ana"]
    assert "Team 0 items" in shelves.pages.read(f"{world.downtown.url}/forms")


def test_empty_folders_and_unused_tags_are_shown_only_to_those_who_can_file(world):
    shelves, form = Shelves(world), world.form()
    shelves.file(form, shelves.folder("Logs"), shelves.tag("Daily"))
    shelves.folder("Spare")
    shelves.tag("Unused")
    for person, shown in ((world.manager, [True] * 4), (world.viewer, [True, True, False, False])):
        page = person.pages.read(f"{world.downtown.url}/forms")
        assert [name in page for name in ("Logs", "Daily", "Spare", "Unused")] == shown


def test_what_was_in_a_folder_stays_in_the_one_above_when_that_is_deleted_for_good(world, shelves):
    kitchen, form = shelves.folder("Kitchen"), world.form()
    old = shelves.folder("Old", kitchen)
    shelves.file(form, shelves.folder("Older", old))
    world.sql("UPDATE folders SET deleted_at = now() - interval '91 days' WHERE id = %s", old)
    before = shelves.rows(f"folder={kitchen}")
    world.let_a_night_pass()
    assert world.sql("SELECT name FROM folders WHERE tenant_id = %s", world.tenant_id) == [("Kitchen",)]
    assert shelves.rows(f"folder={kitchen}") == before == ["Line check"]
