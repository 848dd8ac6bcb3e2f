"""Every page that the URL map lists, in light on a desktop and in Spanish and dark on a phone."""

import re

import pytest

from tenant_app.definition.fields import FIELD_TYPES
from tests.support.browser import DESKTOP, PHONE, violations
from tests.support.clients import data_of
from tests.support.routines import Routine
from tests.support.world import field, fresh


def pages_of(app, person, known):
    for route in app.url_map.iter_rules():
        if "GET" in route.methods and route.arguments <= known.keys():
            url = re.sub(r"<(?:\w+:)?(\w+)>", lambda part: str(known[part[1]]), route.rule)
            response = person.pages.get(url)
            if response.status_code == 200 and response.text.startswith("<!doctype"):
                yield url


@pytest.mark.parametrize(
    "look", [DESKTOP, PHONE | {"color_scheme": "dark", "locale": "es-MX"}], ids=["desk", "phone"]
)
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
    urls = list(pages_of(app, world.owner, known))
    assert len(urls) > 12
    page, found = visit(world.owner, screen=look), {}
    for url in urls:
        page.goto(url)
        too_wide = page.evaluate("document.documentElement.scrollWidth") > look["viewport"]["width"]
        hides_tabs = page.evaluate(
            "[...document.querySelectorAll('.tabs')].some(one => one.scrollWidth > one.clientWidth)"
        )
        if problems := violations(page) + ["scrolls sideways"] * too_wide + ["hides tabs"] * hides_tabs:
            found[url] = problems
    assert found == {}
