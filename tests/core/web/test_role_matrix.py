"""Every role against every route of the URL map. Who may do what is written out here."""

import pytest

from tenant_app.core.authorization import PERMISSIONS, Role
from tenant_app.organizations.tenants import capabilities
from tests.support.clients import html_of
from tests.support.routes import in_workspace, requests_to, status_for, urls_of

TABLES = ("people", "contacts", "suppliers", "products", "time_slots", "person_tags")
ANYONE = {
    "workspace.enter",
    "workspace.take_part",
    "members.leave",
    "contacts.read",
    "products.read",
    "manual.read",
}
VIEWER = ANYONE | {"forms.read", "forms.results"}
CREW = ANYONE | {"forms.fill", "documents.use", "shifts.claim"}
LIBRARIAN = {
    "forms.read",
    "forms.create",
    "forms.build",
    "forms.delete",
    "forms.fill",
    "organizing.change",
    "trash.open",
    *("documents.use", "documents.design", "documents.create", "documents.delete", "variables.manage"),
}
MANAGER = (
    VIEWER
    | LIBRARIAN
    | {
        "manual.write",
        "widgets.manage",
        *(f"testimonials.{verb}" for verb in ("create", "read", "update", "delete")),
        *("forms.review", "submissions.delete", "tablets.manage"),
        *("routines.read", "routines.create", "routines.schedule", "routines.delete"),
        *("shifts.claim", "patches.read"),
        *(f"{table}.{verb}" for table in TABLES for verb in ("read", "create", "manage", "delete")),
    }
)
ADMIN = MANAGER | {
    *(
        "workspace.settings",
        "forms.override_freeze",
        "change_log.read",
        "patches.decide",
        "privacy.submissions",
    ),
    *("members.read", "members.invite", "workspace.members", "members.remove"),
}
OWNER = ADMIN | {"members.transfer"}
ORGANIZATION = {"tenant.settings", "plan.read", "plan.change", "privacy.people"}
PLATFORM_ADMIN = LIBRARIAN | {
    "workspace.enter",
    "forms.override_freeze",
    "change_log.read",
    "platform.operate",
}

BUILT_IN = {
    "viewer": VIEWER,
    "crew": CREW,
    "manager": MANAGER,
    "admin": ADMIN,
    "owner": OWNER,
    "head office's admin": ADMIN | ORGANIZATION,
    "head office's owner": OWNER | ORGANIZATION | {"privacy.leave"},
}


def let_in(person, method, url):
    """A write is sent so that it is refused just after the guard, and so changes nothing."""
    if url.startswith("/api/"):
        return person.api.open(url, method=method, data="not JSON").status_code != 403
    # Only the status counts here, and a refusal is much cheaper as JSON than as a page.
    return person.pages.open(url, method=method, headers={"Accept": "application/json"}).status_code != 403


def wrong_cells(app, person, place, allowed):
    """The records are made up, so that only the route's own rule can answer 403."""
    cells = [one for one in urls_of(app, workspace_id=place.id) if in_workspace(one[0])]
    assert len(cells) > 250
    return [
        (rule.name, method, url)
        for rule, method, url in cells
        if let_in(person, method, url) != (rule.name in allowed)
    ]


@pytest.mark.parametrize("who", BUILT_IN)
def test_a_built_in_role_reaches_its_routes_and_no_others(app, world, who):
    *office, role = who.split()
    person = world.member(Role(role), world.head_office if office else world.downtown)
    assert wrong_cells(app, person, world.downtown, BUILT_IN[who]) == []


@pytest.mark.parametrize(("role", "more"), [("admin", set()), ("superadmin", {"platform.govern"})])
def test_a_platform_role_reaches_the_console_and_the_library_and_no_tenant(app, world, real_ids, role, more):
    person = world.staff(role)
    assert wrong_cells(app, person, world.library, PLATFORM_ADMIN | more) == []
    for method, url in requests_to(app, in_workspace, workspace_id=world.downtown.id, **real_ids):
        assert status_for(person, method, url) == 404, (method, url)


@pytest.mark.parametrize(
    ("ticked", "gains"),
    [
        ("forms.review", {"forms.review", "forms.results", "forms.read"}),
        ("forms.create people.delete", {"forms.create", "forms.read", "people.delete", "people.read"}),
        ("members.invite routines.read", {"members.invite", "members.read", "routines.read", "forms.read"}),
        ("plan.change", set()),
    ],
)
def test_a_custom_role_adds_exactly_what_was_ticked_and_what_that_needs(app, world, ticked, gains):
    role = world.role("Lead", *(PERMISSIONS[name] for name in ticked.split()))
    assert wrong_cells(app, world.member(Role.CREW, custom=[role]), world.downtown, CREW | gains) == []


def test_the_fullest_custom_role_stops_short_of_an_admin(app, world):
    offered = [one for kind in capabilities.kinds() for one in kind.permissions.values()]
    person = world.member(Role.VIEWER, world.head_office, custom=[world.role("All", *offered)])
    kept_back = {
        "workspace.settings",
        "tenant.settings",
        "forms.override_freeze",
        "change_log.read",
        "trash.open",
        *("patches.read", "patches.decide", "shifts.claim", "privacy.submissions", "privacy.people"),
    }
    assert wrong_cells(app, person, world.head_office, (ADMIN | ORGANIZATION) - kept_back) == []


@pytest.mark.parametrize("role", ["viewer", "crew", "lead"])
def test_no_page_fails_or_links_to_one_that_its_reader_may_not_open(app, world, real_ids, role):
    reads = [one.read for one in capabilities.kinds() if one.read]
    person = (
        world.member(Role.CREW, custom=[world.role("Lead", *reads)])
        if role == "lead"
        else getattr(world, role)
    )
    links = set()
    for method, url in requests_to(app, in_workspace, workspace_id=world.downtown.id, **real_ids):
        if method == "GET" and url.startswith("/w/"):
            response = person.pages.get(url)
            assert response.status_code < 500, url
            links |= (
                {*html_of(response).xpath("//a/@href")}
                if response.status_code == 200 and response.mimetype == "text/html"
                else set()
            )
    assert len(links) > 4
    assert [url for url in links if url.startswith("/w/") and person.pages.get(url).status_code == 403] == []
