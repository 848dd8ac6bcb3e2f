"""Old submissions, bundles, and a search of everything that the service stores."""

import io
import json
import zipfile
import zlib

from tenant_app.core import jobs
from tests.support.clients import data_of
from tests.support.pdfs import pdf_text
from tests.support.pictures import photo

INK = "M20 150L120 30L200 160M260 90L580 100"


def age(world, submission_id, days):
    world.sql(
        "UPDATE submissions SET submitted_at = submitted_at - make_interval(days => %s), "
        "updated_at = updated_at - make_interval(days => %s) WHERE id = %s",
        days,
        days,
        submission_id,
    )


def with_photo(form, person, values, name="a.jpg", key="image"):
    sent = form.send(person, {}, submit=False)
    data_of(person.api.post(f"{sent.api}/files/{key}", data={"file": (io.BytesIO(photo()), name)}), 201)
    data_of(sent.post(person, "submit", values=values))
    return sent


def hold(world, sent):
    assert world.owner.api.put(f"{sent.api}/hold", json={"reason": "Claim 7"}).status_code == 204


def rights_url(world, either_id):
    return f"{world.head_office.url}/privacy/people/{either_id}"


def erase(world, either_id, name, by=None):
    return (by or world.owner).pages.send(f"{rights_url(world, either_id)}/erase", {"typed_name": name})


class Bundle(dict):
    """By name, each file in the ZIP that a post to this address leads to."""

    def __init__(self, world, person, url):
        self.url = person.pages.send(url).location
        world.run_jobs()
        response = person.pages.get(f"{self.url}/file")
        assert response.status_code == 200, response.text
        archive = zipfile.ZipFile(io.BytesIO(response.data))
        super().__init__({name: archive.read(name) for name in archive.namelist()})

    def json(self, name):
        return json.loads(self[name])

    def has(self, text):
        return any(text.encode() in content for content in self.values())


def _readable(content):
    if content.startswith(b"%PDF"):
        return pdf_text(content).encode()
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        return b"".join(name.encode() + archive.read(name) for name in archive.namelist())
    return content


def places_holding(world, text):
    """Every table of every tenant, each folder of the file store, and the queue server."""
    tables = world.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
    search = " UNION ".join(
        f"SELECT '{name}' FROM {name} AS one WHERE one::text ILIKE %s" for [name] in tables
    )
    found = {name for [name] in world.sql(search, *[f"%{text}%"] * len(tables))}
    wanted = text.lower().encode()
    found |= {f"{one.parent.name}/" for one in world.files() if wanted in _readable(one.read_bytes()).lower()}
    with world.app.app_context():
        redis = jobs.redis()
        for key in redis.scan_iter():
            values = redis.hvals(key) if redis.type(key) == b"hash" else [redis.dump(key) or b""]
            found |= {"queue"} if any(wanted in _inflated(one).lower() for one in (key, *values)) else set()
    return found


def _inflated(value):
    """RQ compresses a job's arguments and its error."""
    try:
        return zlib.decompress(value)
    except zlib.error:
        return value
