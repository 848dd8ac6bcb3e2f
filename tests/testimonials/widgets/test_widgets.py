import re
from pathlib import Path

import pytest

from tenant_app.testimonials.widgets.widget_setup import MOST_SHOWN
from tests.support.testimonials import Guest, Widget, added, collecting_form, moderate
from tests.support.world import NOTE

PARTS = ("", "/page", "/feed.json", "/embed.js")


def test_it_shows_the_approved_ones_in_order_up_to_its_count(app, world):
    ids = [added(world, name, approved=name != "B") for name in "ABCD"]
    wall = Widget(app, world, ids[::-1], [ids[2]], max_count=2)
    assert (wall.names, [one["featured"] for one in wall.feed]) == (["D", "C"], [False, True])
    assert Widget(app, world, ids, [ids[1], ids[2]], type="single").names == ["C"]
    moderate(world, ids[2], "reject")
    assert wall.names == ["D", "A"]


def test_switches_hide_things_from_the_feed_too_but_never_the_disclosures(app, world):
    one = added(
        world, "Ana", "Write to ana@example.com!", rating=4, company="Kite Co", day="2026-03-31", insider=True
    )
    full = Widget(app, world, [one]).reader.read(Widget(app, world, [one]).path)
    assert all(
        words in full
        for words in (
            "★★★★☆",
            "Kite Co",
            "Mar 31, 2026",
            "From our staff",
            "selected guest comments",
            "Write to […]!",
        )
    )
    bare = Widget(app, world, [one], show_ratings=False, show_dates=False, show_company=False, language="es")
    assert not any(
        words in bare.reader.get(bare.path + part).text
        for part in PARTS[:3]
        for words in ("★", "Kite Co", "2026-03", "mar 2026", "@")
    )
    assert all(words in bare.reader.read(bare.path) for words in ("personal", "una selección de comentarios"))


def test_it_sets_no_cookie_and_is_cached_briefly_by_etag(app, world):
    widget = Widget(app, world, [one := added(world)])
    for part in PARTS:
        first = widget.reader.get(widget.path + part, headers={"Accept-Encoding": "gzip"})
        again = widget.reader.get(
            widget.path + part, headers={"Accept-Encoding": "gzip", "If-None-Match": first.headers["ETag"]}
        )
        assert (again.status_code, "Set-Cookie" in first.headers, first.cache_control.max_age < 30) == (
            304,
            False,
            True,
        )
    assert not any(
        "Set-Cookie" in widget.reader.get(widget.path + wrong).headers for wrong in ("/", "/photos/x")
    )
    assert "Cookie" not in widget.reader.get(widget.path).vary
    etag = widget.reader.get(widget.path).headers["ETag"]
    moderate(world, one, "reject")
    assert widget.reader.get(widget.path, headers={"If-None-Match": etag}).status_code == 200


@pytest.mark.parametrize("how", ["off", "trashed"])
def test_one_that_is_off_is_an_empty_page(app, world, how):
    widget = Widget(app, world, [added(world)])
    api = world.manager.api
    api.put(widget.api, json={"name": "Home", "active": False}) if how == "off" else api.delete(widget.api)
    replies = [widget.reader.get(widget.path + part) for part in PARTS[:3]]
    assert {(one.status_code, "Set-Cookie" in one.headers, "Ana" in one.text) for one in replies} == {
        (404, False, False)
    }


def test_the_fullest_widget_weighs_under_15_kb(app, world):
    prose = " ".join(" ".join(one.read_text().split()) for one in sorted(Path("docs").glob("*.md"))[:12])
    prose = re.sub(r"[^A-Za-z .,]", "", prose)
    starts = range(0, MOST_SHOWN * 1000, 1000)
    ids = [added(world, f"Guest {at}", prose[at : at + 1000], rating=5) for at in starts]
    widget = Widget(app, world, ids, max_count=MOST_SHOWN, type="carousel")
    urls = [
        widget.path,
        f"{widget.path}/embed.js",
        *widget.reader.html(widget.path).xpath("//script/@src | //link[@rel='stylesheet']/@href"),
    ]
    weight = sum(len(widget.reader.get(url, headers={"Accept-Encoding": "gzip"}).data) for url in urls)
    assert (len(widget.names), weight < 15_000) == (MOST_SHOWN, True), weight


def test_only_widgets_and_public_forms_may_be_framed(app, world):
    def is_framed(response):
        return response.headers["Content-Security-Policy"].endswith("frame-ancestors *")

    widget, guest = Widget(app, world), Guest(app, world, collecting_form(world))
    assert all(
        is_framed(guest.pages.get(url))
        for url in (widget.path, guest.url, f"/f/{world.form(NOTE).share(world.manager)}")
    )
    assert not any(
        is_framed(world.manager.pages.get(url))
        for url in ("/sign-in", widget.url, "/api/v1/workspaces", "/p/none")
    )


def test_another_locations_testimonial_cannot_be_picked(app, world):
    theirs = world.neighbor.made(f"{world.airport.api}/testimonials", customer_name="Ana", content="Lovely")
    assert (
        world.manager.api.put(f"{Widget(app, world).api}/testimonials", json={"ids": [theirs]}).status_code
        == 422
    )


def test_the_plan_limits_widgets_and_says_whether_they_carry_the_mark(app, world):
    widget = Widget(app, world)
    assert "Made with Sidework" not in widget.reader.read(widget.path)
    world.sql("UPDATE tenants SET plan = 'free' WHERE id = %s", world.tenant_id)
    assert "Made with Sidework" in widget.reader.read(widget.path)
    assert (
        world.manager.api.post(f"{world.downtown.api}/widgets", json={"name": "Two"}).json["code"]
        == "PLAN_LIMIT"
    )
    assert (
        world.manager.pages.send(f"{world.downtown.url}/widgets", {"name": "Two", "type": "wall"}).status_code
        == 422
    )


def test_a_widget_needs_a_name(world):
    assert world.manager.api.post(f"{world.downtown.api}/widgets", json={"name": "\x1f"}).status_code == 422
