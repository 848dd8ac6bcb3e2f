import csv
import io
import re

import pytest

from tenant_app.admin.changelog import log_labels, views
from tenant_app.admin.changelog.logged_tables import LOGGED_TABLES
from tenant_app.core.authorization import Role
from tenant_app.core.db import pagination
from tenant_app.core.db.scope import SYSTEM_TENANT
from tenant_app.forms.permissions import REVIEW
from tenant_app.recordkeeping.audit import log_gaps
from tests.support.clients import data_of, text_of
from tests.support.world import NOTE, field


def entries(person, url):
    return [
        " ".join(row.text_content().split())
        for row in person.pages.html(url).xpath("//li[@class='row'][not(ancestor::template)]")
    ]


def exported(person, place, query=""):
    response = person.pages.get(f"{place.url}/changes/export.csv?{query}")
    return list(csv.DictReader(io.StringIO(response.data.decode("utf-8-sig"))))


def test_every_audited_table_has_a_model_that_says_so_and_a_name(world):
    triggers = world.sql("SELECT tgrelid::regclass::text, tgname FROM pg_trigger")
    logged, counted = (
        {table for table, name in triggers if name == one} for one in ("log_change", "count_change")
    )
    assert logged == counted == set(LOGGED_TABLES) == {table.name for table in log_gaps.audited_tables()}
    columns = {column.name for table in log_gaps.audited_tables() for column in table.c}
    assert {*log_labels.COLUMNS_WITH_VALUES, *log_labels.COLUMNS_WITHOUT_VALUES} - columns == set()


def test_a_change_reads_as_words_in_both_languages(world):
    role = world.role("Shift lead", REVIEW)
    url = f"{world.downtown.url}/members/{world.crew.membership_id}"
    world.owner.pages.send(url, {"role": "manager", "custom_role_ids": role})
    latest = entries(world.owner, f"{world.head_office.url}/changes")[0]
    assert latest.startswith("Member: Crew Owner, in the app · ")
    assert latest.endswith("· Downtown Changed Additional roles: Shift lead Role: Crew Manager")
    world.owner.pages.send("/account", {"name": "Owner", "language": "es"})
    assert "Rol: Personal Gerente" in entries(world.owner, f"{world.head_office.url}/changes")[0]


def test_no_entry_shows_an_id_a_key_or_json(world, real_ids):
    for step in (
        "organize/forms/items/{form_id}",
        "routines/{routine_id}/delete",
        "forms/{form_id}/versions/delete",
    ):
        world.owner.pages.send(
            f"{world.downtown.url}/{step.format(**real_ids)}",
            {"folder": real_ids["folder_id"], "tags": real_ids["tag_id"], "typed_name": "Line check"},
        )
    world.owner.pages.send(
        f"{world.head_office.url}/organization/roles/{real_ids['role_id']}",
        {"name": "Ours", "may": REVIEW.name},
    )
    rows = exported(world.owner, world.head_office, "drafts=1")
    assert len({row["Kind"] for row in rows}) > 12
    said = " ".join(row["Name"] + row["Changes"] for row in rows)
    assert "Submissions (Update)" in said
    assert re.findall(r"[0-9a-f]{8}-[0-9a-f]{4}|[a-z]_[a-z]|[{}]|\d{4}-\d\d-\d\dT", said) == []


def test_a_locations_admin_sees_its_entries_alone(world):
    world.form(title="Downtown’s")
    world.form(title="Airport’s", place=world.airport)
    theirs = " ".join(
        entries(world.neighbor, f"{world.airport.url}/changes?location={world.downtown.id}")
        + entries(world.neighbor, f"{world.airport.url}/changes")
    )
    assert ("Airport’s" in theirs, "Downtown" in theirs, "Organization" in theirs) == (True, False, False)
    assert "Downtown’s" not in " ".join(
        entries(world.other.owner, f"{world.other.head_office.url}/changes?q=downtown")
    )


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("q=munoz", 2),
        ("q=MUÑOZ+phone", 1),
        ("q=manager+person", 2),
        ("kind=people", 3),
        ("q=555", 0),
        ("kind=people&to=2020-01-01", 0),
        ("kind=people&from=2020-01-01", 3),
    ],
)
def test_the_log_is_searched_by_person_record_field_kind_and_day(world, query, found):
    world.person("Other")
    world.manager.pages.send(f"{world.downtown.url}/people/new", {"name": "Ana Muñoz"})
    ana = world.id_of("people", "Ana Muñoz")
    world.manager.pages.send(
        f"{world.downtown.url}/people/{ana}", {"name": "Ana Muñoz", "phone": "+1 415 555 2671"}
    )
    assert len(entries(world.owner, f"{world.downtown.url}/changes?{query}")) == found


def test_a_search_that_makes_no_sense_is_refused(world):
    for query in ("from=soon", "after=99999999999999999999", "location=x"):
        assert world.owner.pages.get(f"{world.downtown.url}/changes?{query}").status_code == 422


def test_the_log_comes_in_pages_and_its_export_is_whole_and_keeps_text_as_text(world, monkeypatch):
    for count in range(pagination.PAGE_SIZE + 5):
        world.sql("UPDATE workspaces SET name = %s WHERE id = %s", f"=1+{count}", world.downtown.id)
    [older] = world.owner.pages.html(f"{world.downtown.url}/changes").xpath("//a[.='Show older']/@href")
    assert len(entries(world.owner, f"{world.downtown.url}/changes{older}")) == 6
    rows = exported(world.owner, world.downtown)
    assert len(rows) == 56
    assert [rows[0][name] for name in ("Who", "Name", "Changes")] == [
        "The system",
        "'=1+54",
        "Name: =1+53 → =1+54",
    ]
    monkeypatch.setattr(views, "MAX_EXPORTED", 55)
    assert "up to 55" in text_of(world.owner.pages.get(f"{world.downtown.url}/changes/export.csv"))


def test_answers_are_shown_only_to_those_who_may_read_them(world):
    admin, pay = world.member(Role.ADMIN), field("pay", read={"any": ["owner"]})
    for form in (world.form(NOTE, pay), world.form(field("story"), read={"any": ["owner"]})):
        keys = [one["key"] for one in form.read(world.owner)["definition"]["fields"]]
        sent = form.send(world.crew, {key: f"old {key}" for key in keys})
        data_of(sent.post(world.owner, "revisions", values={key: f"new {key}" for key in keys}))
    owners, admins = (str(exported(one, world.downtown, "drafts=1")) for one in (world.owner, admin))
    assert all(f"old {key} → new {key}" in owners for key in ("note", "pay", "story"))
    assert "Note: old note → new note" in admins
    assert [word for word in ("pay", "story") if word in admins.lower()] == []


def test_saves_of_drafts_are_listed_only_when_asked_for(world):
    draft = world.form().send(world.crew, {}, submit=False)
    world.crew.api.put(draft.api, json={"values": {"note": "Half a thought"}})
    url = f"{world.downtown.url}/changes?kind=submissions"
    assert [len(entries(world.owner, url + more)) for more in ("", "&drafts=1")] == [1, 2]
    assert "Half a thought" not in world.owner.pages.read(f"{url}&drafts=1")


def test_a_record_has_its_history_with_its_parts_for_those_who_manage_it(world):
    form = world.form()
    world.owner.made(f"{form.api}/alerts", name="For admins", roles=["owner"])
    form.trash(world.manager)
    world.restore("forms", form.id)
    [url] = world.manager.pages.html(f"{form.url}/versions").xpath("//a[contains(@href, '/changes/')]/@href")
    restored, trashed, *earlier = entries(world.manager, url)
    assert restored.startswith("Form: Line check Owner, in the app")
    assert (restored.endswith("Restored"), trashed.endswith("Moved to the trash")) == (True, True)
    assert "Version of a form: Line check Owner, through the API" in " ".join(earlier)
    assert ["For admins" in one.pages.read(url) for one in (world.manager, world.owner)] == [False, True]
    assert world.crew.pages.get(url).status_code == 403


def test_the_history_of_what_belongs_elsewhere_is_not_found(world):
    [(plan_id,), (version_id,)] = world.sql(
        "(SELECT id FROM plans LIMIT 1) UNION ALL "
        "(SELECT id FROM form_versions WHERE tenant_id = %s LIMIT 1)",
        SYSTEM_TENANT,
    )
    for person, record in (
        (world.neighbor, f"tenants/{world.tenant_id}"),
        (world.neighbor, f"workspaces/{world.downtown.id}"),
        *(
            (world.owner, one)
            for one in (f"users/{world.crew.id}", f"plans/{plan_id}", f"form_versions/{version_id}")
        ),
    ):
        assert person.pages.get(f"{world.airport.url}/changes/{record}").status_code == 404
