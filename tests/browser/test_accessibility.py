"""Every page, in light on a desktop and in Spanish and dark on a phone."""

import itertools
import re

from flask import template_rendered

from tenant_app.core import resource_paths
from tests.browser import tour
from tests.support.browser import DESKTOP, PHONE, violations, with_axe

LOOKS = [DESKTOP, PHONE | {"color_scheme": "dark", "locale": "es-MX"}]
PRINTED = ("submissions/pdf.html", "documents/pdf.html", "operations/binder/print.html", "core/mail.html")


def page_templates():
    """Those that make a whole document for a browser, and that no other builds on."""
    files = resource_paths.TEMPLATES.rglob("*.html")
    texts = {file.relative_to(resource_paths.TEMPLATES).as_posix(): file.read_text() for file in files}
    parents = {
        name: found[1] for name, text in texts.items() if (found := re.search('extends "(.+?)"', text))
    }
    whole = {name for name, text in texts.items() if name in parents or "<!doctype" in text}
    return {name for name in whole - {*parents.values()} if parents.get(name, name) not in PRINTED}


def responses(app, stops, look, rendered, others_also_in=None):
    headers = {"Accept-Language": look.get("locale", "en")}
    for client, url, data in stops:
        names = []
        with template_rendered.connected_to(
            lambda _, template, names=names, **__: names.append(template.name), app
        ):
            response = client.send(url, data, headers=headers) if data else client.get(url, headers=headers)
        assert response.status_code < 500, url
        is_page = names and response.data.startswith(b"<!doctype")
        if is_page and (response.status_code == 200 or names[-1] not in rendered):
            rendered.update(names)
            yield url, response
        elif others_also_in:
            assert client.get(url, headers={"Accept-Language": others_also_in}).status_code < 500, url


def handing_over(response):
    def answer(route):
        if route.request.resource_type == "document":
            policy = {"Content-Security-Policy": response.headers["Content-Security-Policy"]}
            route.fulfill(body=response.data, content_type=response.content_type, headers=policy)
        elif route.request.resource_type == "image":
            route.abort()

    return answer


def faults_on(page, look):
    too_wide = page.evaluate("document.documentElement.scrollWidth") > look["viewport"]["width"]
    faults = violations(page) + ["scrolls sideways"] * too_wide
    hides_tabs = page.evaluate(
        "[...document.querySelectorAll('.tabs:not(.more-before, .more-after)')]"
        ".some(one => one.scrollWidth > one.clientWidth + 1)"
    )
    return faults + ["hides tabs with no arrow"] * hides_tabs


def test_no_page_has_a_violation_or_scrolls_sideways(app, world, visit, mailbox, scripted, configure):
    configure(sign_up="open")
    rendered, found = set(), {}

    def check(page, url, look):
        assert page.goto(url).status < 500, url
        if faults := faults_on(page, look):
            found[url, look["viewport"]["width"]] = faults

    staff = world.staff("superadmin")
    for person, stops in (
        (world.owner, tour.workspace(app, world)),
        (staff, tour.platform(app, world, staff)),
    ):
        pages = [with_axe(visit(person, "/help", screen=look)) for look in LOOKS]
        # What is no page, and so is not given to the browsers, is asked for in both languages here.
        for url, _ in responses(app, stops, DESKTOP, rendered, others_also_in="es-MX"):
            for page, look in zip(pages, LOOKS, strict=True):
                check(page, url, look)

    # Some of these come only once, so the browser is handed each response. Its scripts get no answers.
    for look, group in zip(LOOKS, (world, world.other), strict=True):
        page, seen = with_axe(visit(None, "/help", screen=look)), set(rendered)
        stops = itertools.chain(tour.outsiders(app, group, mailbox), tour.steps(group, scripted))
        for url, response in responses(app, stops, look, seen):
            page.route(re.compile(r"^http://[^/]+/(?!static/)"), handing_over(response))
            check(page, url, look)
        assert (found, page_templates() - seen) == ({}, set())
