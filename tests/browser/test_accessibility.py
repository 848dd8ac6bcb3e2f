"""Every page that the URL map lists, in light on a desktop and in Spanish and dark on a phone."""

import re

import pytest

from tenant_app.definition.fields import FIELD_TYPES
from tenant_app.organizing.filing import COLORS
from tests.support.assistant import article
from tests.support.browser import DESKTOP, PHONE, violations
from tests.support.clients import data_of
from tests.support.directory import ids_for_routes
from tests.support.documents import Doc, variable
from tests.support.routines import COOLER, Routine
from tests.support.world import field, fresh

LOOKS = [DESKTOP, PHONE | {"color_scheme": "dark", "locale": "es-MX"}]


def pages_of(app, person, known):
    for route in app.url_map.iter_rules():
        if "GET" in route.methods and route.arguments <= {*known, *(route.defaults or ())}:
            url = re.sub(r"<(?:\w+:)?(\w+)>", lambda part: str(known[part[1]]), route.rule)
            response = person.pages.get(url)
            if response.status_code == 200 and response.text.startswith("<!doctype"):
                yield url


@pytest.mark.parametrize("look", LOOKS, ids=["desk", "phone"])
def test_no_page_has_a_violation_or_scrolls_sideways(app, world, visit, look):
    form = world.form(
        *(
            fresh(name) | {"filterable": name in ("date", "radio", "person", "text")}
            if "required" in kind.model_fields
            else fresh(name)
            for name, kind in FIELD_TYPES.items()
        ),
        field("clean", "check", on_fail=["action"]),
    )
    form.republish(world.owner, form.read(world.owner)["definition"] | {"title": "Renamed"})
    known = {
        "token": form.share(world.owner),
        "user_id": world.crew.id,
        "workspace_id": world.downtown.id,
        "form_id": form.id,
        "person_id": world.person("Ana"),
        "slug": form.slug,
        "submission_id": form.submit(
            world.owner,
            {"clean": "fail", "consent": True, "signature": {"ink": "M1 1L90 90"}, "text": "w" * 300},
        )["id"],
        "membership_id": world.crew.membership_id,
        "alert_id": world.owner.made(f"{form.api}/alerts", name="All", roles=["owner"]),
        "webhook_id": world.owner.made(f"{form.api}/webhooks", url="https://hooks.example/", active=False),
        "notice_kind": "alert",
        "tag": "es",
        "starter": "manager-audit",
        "routine_id": (routine := Routine(world.owner, form, appear_minutes=1440)).id,
        "task_id": routine.tasks[0]["id"],
        "action_id": data_of(world.owner.api.get(f"{world.downtown.api}/actions"))[0]["id"],
    }
    organize = f"{world.downtown.url}/organize/forms"
    for color in COLORS:
        world.owner.pages.send(f"{organize}/tags", {"name": color, "color": color})
    world.owner.pages.send(f"{organize}/folders/new", {"name": "Logs", "parent": ""})
    world.owner.pages.send(
        f"{organize}/items/{form.id}", {"folder": "", "tags": [world.id_of("tags", one) for one in COLORS]}
    )
    known |= {
        **{"listed": "forms", "table": "forms", "row_id": form.id, "item_id": form.id, "role": "manager"},
        **{
            "folder_id": world.id_of("folders", "Logs"),
            "role_id": world.role("Lead"),
            "location_id": world.airport.id,
        },
    }
    known |= ids_for_routes(world) | {
        "article_id": article(world, "Burns", "# First\n- Cool it\n\n| a |\n| - |\n| b |")
    }
    world.owner.made(f"{world.downtown.api}/testimonials", customer_name="Ana", content="w" * 300, rating=4)
    known["widget_id"] = world.owner.made(f"{world.downtown.api}/widgets", name="Home")
    agreement = Doc.starter(world, "catering-agreement")
    known |= {"document_id": agreement.id, "block_id": "b7", "template": "offer-letter"}
    known["variable_id"] = variable(
        world, "Extras", "table", **{"column.key": "", "column.label": "Item", "column.kind": "text"}
    )
    given = world.form(COOLER, place=world.head_office)
    world.owner.api.put(f"{given.api}/rollout", json={"locations": "all", "may_copy": True})
    given.seen_from(world.downtown).submit(world.crew, {"temp": 50})
    urls = [
        *pages_of(app, world.owner, known),
        *(f"{given.url}/{page}" for page in ("rollout", "locations")),
        f"{Routine(world.owner, given).url}/rollout",
        f"{given.seen_from(world.downtown).url}/own-copy",
    ]
    assert len(urls) > 60
    assert faults_on(visit(world.owner, screen=look), look, urls) == {}


@pytest.mark.parametrize("look", LOOKS, ids=["desk", "phone"])
def test_nor_has_a_page_of_the_console(app, world, visit, look):
    superadmin, known = (
        world.staff("superadmin"),
        {"workspace_id": world.library.id, "tenant_id": world.tenant_id},
    )
    urls = [url for url in pages_of(app, superadmin, known) if "/console" in url]
    assert len(urls) > 6
    assert faults_on(visit(superadmin, screen=look), look, urls) == {}


def faults_on(page, look, urls):
    found = {}
    for url in urls:
        page.goto(url)
        too_wide = page.evaluate("document.documentElement.scrollWidth") > look["viewport"]["width"]
        hides_tabs = page.evaluate(
            "[...document.querySelectorAll('.tabs')].some(one => one.scrollWidth > one.clientWidth)"
        )
        if problems := violations(page) + ["scrolls sideways"] * too_wide + ["hides tabs"] * hides_tabs:
            found[url] = problems
    return found
