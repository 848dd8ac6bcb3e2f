from urllib.parse import urlsplit

from tests.support.clients import html_of


def enrollment_path(world):
    page = html_of(world.manager.pages.send(f"{world.downtown.url}/tablets/new", {"name": "Kitchen"}))
    assert page.xpath("//*[@class='qr']/svg")
    return urlsplit(page.xpath("//a[contains(@href, '/enroll/')]/@href")[0]).path


def add_crew(world, name, pin):
    return world.manager.pages.send(f"{world.downtown.url}/tablets/crew", {"name": name, "pin": pin})
