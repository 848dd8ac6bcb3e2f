import datetime as dt
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageColor

from tenant_app.core.db.scope import SYSTEM_TENANT
from tenant_app.organizations.tenants import brand
from tenant_app.organizations.tenants.models import Workspace
from tests.support.builder import Builder
from tests.support.clients import html_of, text_of

BRAND = {"name": "Juniper & Co", "language": "es", "color": "#7a1f5c"}
PLACE = {"name": "Café Marina", "address": "1 Pier", "time_zone": "America/Chicago", "day_cutoff": "05:30"}


def picture(size=(900, 300), kind="JPEG"):
    content = io.BytesIO()
    Image.new("RGB", size, "teal").save(content, kind)
    return content.getvalue()


def save_brand(world, logo=b"", **changes):
    upload = {"logo": (io.BytesIO(logo), "logo.png")} if logo else {}
    return world.owner.pages.send(f"{world.head_office.url}/organization", BRAND | changes | upload)


def test_the_system_tenant_exists_with_one_workspace(world):
    assert world.sql("SELECT kind FROM workspaces WHERE tenant_id = %s", SYSTEM_TENANT) == [("head_office",)]


def test_name_color_language_and_logo_reach_the_crews_pages(world):
    assert save_brand(world, picture()).status_code == 302
    page = world.crew.pages.get(f"{world.downtown.url}/fill").text
    assert "Juniper &amp; Co" in page
    assert "#7a1f5c" in page
    assert '<html lang="es">' in page
    logo = Image.open(io.BytesIO(world.crew.pages.get(f"{world.downtown.url}/logo").data))
    assert (logo.format, logo.size) == ("PNG", (512, 171))

    save_brand(world, remove_logo="y")
    assert world.crew.pages.get(f"{world.downtown.url}/logo").status_code == 404


@pytest.mark.parametrize("content", [b"<svg onload='x()'/>", picture()[:300], picture(kind="TIFF")], ids=len)
def test_a_logo_that_is_no_usable_image_is_refused_and_nothing_is_saved(world, content):
    response = save_brand(world, content)
    assert response.status_code == 422
    assert "Use a PNG" in text_of(response)
    assert world.sql("SELECT name FROM tenants WHERE id = %s", world.tenant_id) == [("Juniper",)]


def test_a_color_must_be_a_color(world):
    assert save_brand(world, color="#000000;} body {display:none").status_code == 422


@given(st.binary(min_size=3, max_size=3))
def test_any_color_gives_an_accent_that_can_be_read(color):
    for dark, surface in ((False, (255, 255, 255)), (True, (38, 34, 31))):
        assert brand.contrast(ImageColor.getrgb(brand.accent(f"#{color.hex()}", dark=dark)), surface) >= 4.5


def test_locations_with_the_same_name_get_different_slugs(world):
    url = f"{world.head_office.url}/organization/locations/new"
    world.owner.pages.send(url, PLACE)
    [token] = html_of(world.owner.pages.send(url, PLACE)).xpath("//input[@name='same_name']/@value")
    world.owner.pages.send(url, PLACE | {"same_name": token})
    query = "SELECT slug FROM workspaces WHERE tenant_id = %s AND address = '1 Pier' ORDER BY slug"
    assert world.sql(query, world.tenant_id) == [("cafe-marina",), ("cafe-marina-2",)]


def test_a_workspaces_address_zone_and_cutoff_are_saved(world):
    url = f"{world.downtown.url}/settings"
    assert world.owner.pages.send(url, PLACE | {"time_zone": "Mars/Olympus"}).status_code == 422
    world.owner.pages.send(url, PLACE)
    saved = world.sql(
        "SELECT address, time_zone, day_cutoff FROM workspaces WHERE id = %s", world.downtown.id
    )
    assert saved == [("1 Pier", "America/Chicago", dt.time(5, 30))]


@pytest.mark.parametrize(
    ("instant", "day"),
    [
        ("2026-01-10T09:00Z", "2026-01-09"),
        ("2026-01-10T11:59Z", "2026-01-09"),
        ("2026-01-10T12:00Z", "2026-01-10"),
        ("2026-03-08T10:59Z", "2026-03-07"),
        ("2026-03-08T11:00Z", "2026-03-08"),
    ],
)
def test_the_business_day_turns_at_the_cutoff_even_when_the_clocks_change(instant, day):
    workspace = Workspace(time_zone="America/Los_Angeles", day_cutoff=dt.time(4))
    assert workspace.business_day(dt.datetime.fromisoformat(instant)).isoformat() == day


def test_a_code_is_unique_and_leads_only_members_to_the_organization(world):
    code = f"juniper-{world.tenant_id.hex[:8]}"
    assert "Use lowercase letters" in text_of(save_brand(world, code="a b"))
    assert save_brand(world, code=code.upper()).status_code == 302
    assert "Another organization has that code." in text_of(save_brand(world.other, code=code))
    assert world.crew.pages.get(f"/o/{code}").location == world.downtown.url
    assert world.other.owner.pages.get(f"/o/{code}").status_code == 404


def test_the_time_zone_and_the_temperature_unit_are_what_new_things_start_with(world):
    save_brand(world, time_zone="Europe/Madrid", temperature_unit="C", currency="EUR")
    page = world.owner.pages.html(f"{world.head_office.url}/organization/locations/new")
    assert page.get_element_by_id("time_zone").value == "Europe/Madrid"
    form = world.draft()
    Builder(world.manager, form).add(type="temperature")
    assert form.read(world.manager)["draft"]["fields"][-1]["unit"] == "C"
    assert save_brand(world, currency="ZZZ").status_code == 422
