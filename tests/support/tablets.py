from urllib.parse import urlsplit

from tests.support.clients import html_of


def enrollment_path(world):
    """Make a code for a tablet called Kitchen, even if there is one already, and return its path."""
    url, typed = f"{world.downtown.url}/tablets/new", {"name": "Kitchen"}
    page = html_of(world.manager.pages.send(url, typed))
    if tokens := page.xpath("//input[@name='same_name']/@value"):
        page = html_of(world.manager.pages.send(url, typed | {"same_name": tokens[0]}))
    assert page.xpath("//*[@class='qr']/svg")
    return urlsplit(page.xpath("//a[contains(@href, '/enroll/')]/@href")[0]).path


def add_crew(world, name, pin):
    return world.manager.pages.send(f"{world.downtown.url}/tablets/crew", {"name": name, "pin": pin})
