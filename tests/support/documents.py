import base64
import re

from tests.support.clients import data_of
from tests.support.pdfs import pdf_text, when_made


def lines(words):
    """`{name}` is a variable."""
    parts = re.split(r"\{([@\w.]+)\}", words)
    return [[{"variable": part} if at % 2 else {"text": part} for at, part in enumerate(parts) if part]]


def text(words, **settings):
    return {"type": "text", "lines": lines(words), **settings}


def table(*rows, **settings):
    cells = [[lines(cell) for cell in row] for row in rows]
    return {"type": "table", "columns": [{}] * len(rows[0]), "rows": cells, **settings}


def use(key, kind="text", **settings):
    return {"key": key, "kind": kind, "label": key.capitalize(), **settings}


def tree(*blocks, **settings):
    return {"format": 1, "title": "Letter", "letterhead": False, "blocks": list(blocks), **settings}


def data_url(content):
    return f"data:image/jpeg;base64,{base64.b64encode(content).decode()}"


def variable(world, label, kind="text", place=None, by=None, **details):
    """Define one on its pages, and return its id."""
    pages = (by or world.owner).pages
    url = pages.send(
        f"{(place or world.downtown).url}/variables/new", {"label": label, "kind": kind}
    ).location
    response = change_variable(pages, url, **details)
    assert response.status_code == 302, response.text
    return url.rsplit("/", 1)[1]


def change_variable(pages, url, **details):
    """None leaves an input out."""
    shown = {
        name: value
        for name, value in pages.html(url).xpath("//main//form")[0].form_values()
        if not name.startswith("column.")
    }
    return pages.send(url, {name: value for name, value in (shown | details).items() if value is not None})


class Doc:
    """A document, as it is reached from one workspace."""

    def __init__(self, world, place, document_id):
        self.world, self.place, self.id = world, place, document_id
        self.url, self.api = (f"{root}/documents/{document_id}" for root in (place.url, place.api))

    @classmethod
    def draft(cls, world, *blocks, place=None, **settings):
        place = place or world.downtown
        return cls(
            world, place, world.owner.made(f"{place.api}/documents", content=tree(*blocks, **settings))
        )

    @classmethod
    def published(cls, world, *blocks, **settings):
        document = cls.draft(world, *blocks, **settings)
        document.publish()
        return document

    @classmethod
    def starter(cls, world, slug):
        used = world.owner.pages.send(f"{world.downtown.url}/documents/starters/{slug}/use", {"publish": ""})
        return cls(world, world.downtown, used.location.rsplit("/", 1)[1])

    def seen_from(self, place):
        return Doc(self.world, place, self.id)

    def read(self):
        return data_of(self.world.owner.api.get(f"{self.api}/draft"))

    def save(self, *blocks, **settings):
        return data_of(
            self.world.owner.api.put(f"{self.api}/draft", json={"content": tree(*blocks, **settings)})
        )

    def publish(self, **body):
        return data_of(self.world.owner.api.post(f"{self.api}/publish", json=body))["version"]

    def send(self, path, data=None):
        return self.world.owner.pages.send(f"{self.url}/{path}", data)

    def ask(self, by=None, **values):
        return (by or self.world.owner).api.post(f"{self.api}/render", json={"values": values})

    def pdf(self, by=None, **values):
        return when_made(self.world, by or self.world.owner, self.ask(by, **values))

    def words(self, by=None, **values):
        return pdf_text(self.pdf(by, **values))
