import re

import pytest

from tests.support.clients import Pages
from tests.support.world import field

NOTE = 'class="first-use"'


def test_a_note_stays_dismissed_and_leaves_the_others_and_the_way_to_help(world):
    pages, inbox, routines = (
        world.manager.pages,
        f"{world.downtown.url}/inbox",
        f"{world.downtown.url}/routines/new",
    )
    assert "Everything that was submitted arrives here." in pages.get(inbox).text
    assert pages.send(f"/help/the-inbox/dismiss?back={inbox}", {}).location == inbox
    assert NOTE not in pages.get(inbox).text
    assert f'href="/help/the-inbox?back={inbox}"' in pages.get(inbox).text
    assert NOTE in pages.get(routines).text

    pages.send("/help/routines/dismiss", {})
    assert NOTE not in pages.get(inbox).text + pages.get(routines).text
    assert 'action="/help/notes' in pages.get("/help").text
    pages.send("/help/notes", {})
    assert NOTE in pages.get(inbox).text


@pytest.mark.parametrize(("language", "title"), [("en", "The inbox"), ("es", "La bandeja")])
def test_anyone_reads_every_topic_and_its_links_stay_inside_the_help(app, language, title):
    visitor, headers = Pages(app), {"Accept-Language": language}
    listed = set(re.findall(r'href="(/help/[\w-]+)', visitor.get("/help", headers=headers).text))
    texts = {url: visitor.get(url, headers=headers).text for url in listed}
    assert f"<h1>{title}</h1>" in texts["/help/the-inbox"]
    articles = "".join(text.split("<article")[1].split("</article>")[0] for text in texts.values())
    links = set(re.findall(r'href="([^"?]+)', articles))
    assert len(links) > 15
    assert links <= listed
    assert "SIDEWORK_" not in articles


def test_help_leads_back_only_to_this_site(app):
    visitor = Pages(app)
    assert 'class="back" href="/account"' in visitor.get("/help/roles?back=/account").text
    assert 'href="/help/the-inbox?back=%2Faccount"' in visitor.get("/help/roles?back=/account").text
    assert 'class="back" href="/"' in visitor.get("/help/roles?back=//elsewhere.example").text
    assert visitor.send("/help/roles/dismiss?back=//elsewhere.example", {}).location == "/"


def test_an_unknown_topic_is_not_found(app):
    assert Pages(app).get("/help/nothing").status_code == 404
    assert Pages(app).send("/help/nothing/dismiss", {}).status_code == 404


def test_a_submission_leads_to_help_on_review_only_for_those_who_review(world):
    url = world.form(field("note")).send(world.crew, {"note": "Fine"}).url
    assert 'href="/help/your-submissions?' in world.crew.pages.get(url).text
    assert 'href="/help/review?' in world.manager.pages.get(url).text
