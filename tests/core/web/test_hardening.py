"""Cookies, headers, CSRF and redirects."""

from urllib.parse import urljoin, urlsplit

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tenant_app import factory
from tenant_app.core.db.database import db
from tenant_app.core.web.site_urls import local_path
from tests.support.clients import Pages
from tests.support.routes import urls_of
from tests.support.tablets import enrollment_path

SITE = "https://forms.example.com"
NEED_NO_TOKEN = ("/api/", "/f/", "/p/", "/q/")


@pytest.fixture(scope="module")
def secure(app):
    """The same installation, served over HTTPS."""
    built = factory.build(app.extensions["settings"].model_copy(update={"base_url": SITE}))
    yield built
    with built.app_context():
        db.engine.dispose()


def holding(app, name, value):
    (pages := Pages(app)).set_cookie(name, value)
    return pages


def test_over_https_cookies_belong_to_this_host_alone(secure, world):
    browser, tablet = Pages(secure), Pages(secure)
    response = browser.follow_link(world.crew.link())
    assert response.headers["Strict-Transport-Security"] == "max-age=31536000; includeSubDomains"
    tablet.send(enrollment_path(world))
    for one in (browser.get_cookie("__Host-sidework"), tablet.get_cookie("__Host-sidework_tablet")):
        assert (one.secure, one.http_only, one.same_site, one.origin_only) == (True, True, "Lax", True)
    assert (browser.is_signed_in, tablet.get("/tablet").status_code) == (True, 200)


def test_a_session_under_the_plain_name_is_exchanged_and_no_newer_one_passes_for_it(secure, world):
    browser = holding(secure, "sidework", world.crew.pages.get_cookie("sidework").value)
    assert browser.is_signed_in
    assert browser.get_cookie("sidework") is None
    assert browser.is_signed_in
    assert not holding(secure, "sidework", browser.get_cookie("__Host-sidework").value).is_signed_in


def test_so_is_a_tablets_cookie(app, secure, world):
    (earlier := Pages(app)).send(enrollment_path(world))
    tablet = holding(secure, "sidework_tablet", earlier.get_cookie("sidework_tablet").value)
    assert [tablet.get("/tablet").status_code for _ in range(2)] == [200, 200]
    assert tablet.get_cookie("sidework_tablet") is None
    newer = tablet.get_cookie("__Host-sidework_tablet").value
    assert holding(secure, "sidework_tablet", newer).get("/tablet").status_code == 410


def test_every_page_that_changes_something_wants_the_csrf_token(app, world):
    pages, accept = world.owner.pages, {"Accept": "application/json"}
    assert pages.csrf
    stranger, refused = {"X-CSRFToken": Pages(app).csrf}, 0
    for _, method, url in urls_of(app, workspace_id=world.head_office.id):
        if method != "GET" and not url.startswith(NEED_NO_TOKEN):
            response = pages.open(url, method=method, headers=accept | stranger)
            is_stale = "out of date" in response.text
            assert is_stale or response.status_code in (403, 404), url  # A role is checked first.
            refused += is_stale
    assert refused > 100


@pytest.mark.parametrize("url", ["/sign-in", "/nothing", "/api/v1/workspaces", "/healthz", "/worker.js"])
def test_every_kind_of_reply_has_the_headers(app, url):
    headers = Pages(app).get(url).headers
    assert (headers["X-Content-Type-Options"], headers["Referrer-Policy"]) == ("nosniff", "same-origin")
    for rule in ("object-src", "base-uri", "frame-ancestors"):
        assert f"{rule} 'none'" in headers["Content-Security-Policy"]


@given(st.lists(st.sampled_from([*"/\\\t\n\r .:@?#\0／", "%2f", "https:", "example.com"])).map("".join))
def test_no_target_redirects_to_another_site(target):
    as_a_browser_reads = local_path(target).translate({9: None, 10: None, 13: None, 92: "/"})
    assert urlsplit(urljoin(SITE, as_a_browser_reads)).netloc == "forms.example.com"
    assert not as_a_browser_reads.startswith("//")
