"""A form on a phone. It sends what the page's scripts send, and takes in what they take in."""

import datetime as dt
import io
import json
import random
import re
import uuid
from urllib.parse import parse_qs, urlsplit

import lxml.html
from werkzeug.datastructures import MultiDict

from tests.support.clients import html_of

SIGNED = {"ink": "M20 150L120 40L200 160"}


def typed_in(element):
    """The filled inputs of one field, as pairs of name and value."""
    form = lxml.html.fromstring(f"<form>{lxml.html.tostring(element, encoding='unicode')}</form>")
    for template in form.xpath(".//template"):
        template.drop_tree()
    # A browser drops the line break that follows <textarea>.
    pairs = ((name, value.removeprefix("\n")) for name, value in form.form_values() if value)
    return [(name, value) for name, value in pairs if name.startswith("answer.") and value]


def as_inputs(name, value):
    """What someone would type to give an answer that is written as the API takes it."""
    if value is None:
        return []
    if isinstance(value, bool):
        return [(name, str(value).lower())]
    if isinstance(value, dict):
        return (
            [(name, value["id"])]
            if "id" in value
            else [pair for part, one in value.items() for pair in as_inputs(f"{name}.{part}", one)]
        )
    if isinstance(value, list):
        is_table = any(isinstance(row, dict) and "id" not in row for row in value)
        return [pair for one in value for pair in as_inputs(f"{name}.{new_row()}" if is_table else name, one)]
    return [(name, str(value))]


def new_row():
    return str(random.SystemRandom().randrange(10**16, 10**17))


class Phone:
    """Opens a form from Today: by its task if one is given, else from "Fill in a form"."""

    def __init__(self, person, form, task=None, *, url=None, pages=None, ahead=dt.timedelta()):
        self.person, self.ahead = person, ahead
        self.pages = pages or person.pages
        url = url or form.fill + (f"?task={task['id']}" if task else "")
        opened = self.pages.get(url, follow_redirects=True)
        if opened.request.path == "/sign-in":  # The test's clock has outrun the session.
            self.pages.follow_link(person.link())
            opened = self.pages.get(url, follow_redirects=True)
        assert opened.status_code == 200, opened.text
        self.sheet = html_of(opened).get_element_by_id("sheet")
        self.facts = {name: value for name, value in self.sheet.form_values() if "." not in name}
        self.fields = {one.get("data-field"): one for one in self.sheet.xpath(".//*[@data-field]")}
        self.typed = {key: typed_in(one) for key, one in self.fields.items()}
        self.seen = json.loads(self.facts.pop("seen"))
        self.facts |= {"tracked": "1", "opened_time": self.now()}
        self.times, self.changed, self.files, self.clashes = {}, set(), {}, []
        if task_id := opened.request.args.get("task") or self.sheet.get("data-open-task"):
            self.facts["task"] = task_id
            if "data-shareable" in self.sheet.attrib:
                self.facts["key"] = f"task:{task_id}:{person.id}"

    def now(self):
        return (dt.datetime.now(dt.UTC) + self.ahead).isoformat()

    def _touch(self, key, *cells):
        self.changed.add(key)
        self.times |= dict.fromkeys((key, *cells), self.now())
        return self

    def answer(self, values=None, /, **more):
        for key, value in {**(values or {}), **more}.items():
            assert key in self.fields, f"The page does not ask {key}"
            if isinstance(value, str) and self.fields[key].xpath(".//*[@data-script='signature']"):
                value = {"name": value}
            self.typed[key] = as_inputs(f"answer.{key}", value)
            self._touch(key)
        return self

    def attach(self, key, content, name="photo.jpg"):
        self.files.setdefault(key, []).append((content, name))
        return self._touch(key)

    def rows(self, key):
        """By id, the cells of each row of a table."""
        rows = {}
        for name, value in self.typed[key]:
            _, _, row, column = name.split(".")
            rows.setdefault(row, {})[column] = value
        return rows

    def set_row(self, key, row=None, /, **cells):
        """With no row's id, it adds one."""
        row = row or new_row()
        typed = {f"answer.{key}.{row}.{column}": str(value) for column, value in cells.items()}
        self.typed[key] = list((dict(self.typed[key]) | typed).items())
        return self._touch(key, *(f"{key}.{row}.{column}" for column in cells))

    def remove_row(self, key, row):
        self.typed[key] = [pair for pair in self.typed[key] if pair[0].split(".")[2] != row]
        return self._touch(key)

    def shows(self, key):
        return next((value for _, value in self.typed[key]), None)

    def body(self, **more):
        times = {f"at.{path}": at for path, at in self.times.items()}
        body = MultiDict(self.facts | times | {"seen": json.dumps(self.seen), **more})
        for pairs in self.typed.values():
            body.update(pairs)
        return body

    def post(self, url, body, files=None):
        body = MultiDict(body)
        body["sent_time"] = self.now()
        for key, chosen in (files or {}).items():
            body.update((f"upload.{key}", (io.BytesIO(content), name)) for content, name in chosen)
        options = {"headers": {"Accept": "application/json"}, "content_type": "multipart/form-data"}
        return self.pages.post(url, data=body, **options)

    def autosave(self, *, reply_is_lost=False):
        response = self.post(self.sheet.get("data-autosave"), self.body(changed=sorted(self.changed)))
        if not reply_is_lost and response.status_code < 300:
            self._hear(response.json if response.status_code == 200 else None)
        return response

    def sync(self):
        response = self.autosave()
        assert response.status_code in (200, 204), response.text
        return self

    def _hear(self, reply):
        self.reply, self.clashes = reply, reply["clashes"] if reply else []
        self.changed = {one["field"] for one in self.clashes}
        if reply:
            self.seen = reply["seen"]
            self.facts["key"] = reply.get("key", self.facts["key"])
            for key in set(reply["news"]) - self.changed - self.files.keys():
                self._show(key)

    def _show(self, key):
        [drawing] = lxml.html.fromstring(f"<div>{self.reply['items']}</div>").xpath(f"*[@data-field='{key}']")
        self.typed[key], self.seen[key] = typed_in(drawing), self.reply["stored"].get(key, {})
        if not drawing.xpath(".//*[@data-rows]"):
            self.times.pop(key, None)

    def choose(self, *, own):
        """Answer the question of whose answers are right."""
        for clash in self.clashes:
            key, path = clash["field"], clash["path"]
            if not own:
                self._show(key)
            elif stored := self.reply["stored"].get(key, {}).get(path):
                self.seen.setdefault(key, {})[path] = stored
            else:
                self.seen.get(key, {}).pop(path, None)
        return self

    def press(self, **more):
        """Press Submit, or with `part` Save my part. It waits in the queue until `send`."""
        self.queued = self.body(device_time=self.now(), **more)
        return self

    def send(self):
        return self.post(self.sheet.action, self.queued, self.files)

    def submit(self, **more):
        """Returns the address that the phone goes on to."""
        response = self.press(**more).send()
        assert response.status_code == 200, response.text
        return response.json["location"]

    def save_part(self, **more):
        return self.submit(part="1", **more)


def submission_in(location):
    """The id of the submission that a receipt is for."""
    address = urlsplit(location)
    found = parse_qs(address.query).get("saved") or re.findall(r"[0-9a-f-]{36}", address.path)[1:]
    return str(uuid.UUID(found[-1]))
