"""A guest, a manager and a widget."""

from urllib.parse import urlsplit

from tests.support.clients import Pages, data_of, page_values
from tests.support.world import FormAt

WISHES = dict.fromkeys(("rating", "email", "company", "photo"), "optional")


def collecting_form(world, **choices):
    page = world.manager.pages.send(
        f"{world.downtown.url}/testimonials/collect", {"about": "Juniper", **WISHES, **choices}
    )
    made = data_of(world.manager.api.get(f"{world.downtown.api}/forms/{page.location.split('/')[4]}"))
    form = FormAt(world.downtown, made["id"], made["slug"])
    data_of(world.manager.api.post(f"{form.api}/publish", json={}))
    return form


class Guest:
    def __init__(self, app, world, form, files=(), **answers):
        self.pages, url = Pages(app), f"/f/{form.share(world.manager)}"
        world.sql("UPDATE openings SET captcha = 'none' WHERE form_id = %s", form.id)
        given = page_values(self.pages, url, **{"went": "It was lovely", "name": "Ana", **answers})
        self.url = self.pages.post(url, data=given | dict(files)).location

    @property
    def shown(self):
        return dict(self.pages.html(self.url).xpath("//form[.//textarea]")[0].form_values())

    def consent(self, **changes):
        return self.pages.post(self.url, data=self.shown | {"agreed": "on"} | changes)

    def withdraw(self):
        self.pages.post(self.url, data={"withdraw": ""})


def listed(world, query=""):
    return data_of(world.manager.api.get(f"{world.downtown.api}/testimonials?{query}"))


def moderate(world, testimonial_id, step="approve", **body):
    return world.manager.api.post(f"{world.downtown.api}/testimonials/{testimonial_id}/{step}", json=body)


def added(world, name="Ana", content="Lovely.", approved=True, **more):
    made = world.manager.made(
        f"{world.downtown.api}/testimonials", customer_name=name, content=content, **more
    )
    return data_of(moderate(world, made))["id"] if approved else made


class Widget:
    def __init__(self, app, world, ids=(), featured=(), **settings):
        made = data_of(
            world.manager.api.post(f"{world.downtown.api}/widgets", json={"name": "Home", **settings}), 201
        )
        self.api, self.url = (
            f"{base}/widgets/{made['id']}" for base in (world.downtown.api, world.downtown.url)
        )
        self.made = data_of(
            world.manager.api.put(f"{self.api}/testimonials", json={"ids": ids, "featured": featured})
        )
        self.path, self.reader = urlsplit(made["embed_url"]).path, Pages(app)

    @property
    def feed(self):
        return data_of(self.reader.get(f"{self.path}/feed.json"))["testimonials"]

    @property
    def names(self):
        names = self.reader.html(self.path).xpath("//figcaption//strong/text()")
        assert names == [one["customer_name"] for one in self.feed]
        return names
