"""Works the builder through its requests, as its script does."""

from werkzeug.datastructures import MultiDict

from tests.support.clients import html_of


class Builder:
    def __init__(self, person, form):
        self.person, self.form, self.url = person, form, f"{form.url}/edit"

    def post(self, path, data=None, revision=None):
        headers = {"HX-Request": "true"} | ({} if revision is None else {"X-Revision": str(revision)})
        return self.person.pages.send(f"{self.url}/{path}", data, headers=headers)

    def page(self):
        return html_of(self.person.pages.get(self.url))

    def change(self, key, changes):
        """Open a field's panel, or the form's, alter some inputs and save. None unticks one."""
        panel = html_of(self.post(f"select?key={key}" if key else "select")).get_element_by_id("settings")
        values = MultiDict(panel.form_values())
        for name, value in changes.items():
            values.setlist(name, [] if value is None else value if isinstance(value, list) else [value])
        return self.post(f"fields/{key}" if key else "settings", values)

    def translate(self, path, words, revision=None, **more):
        headers = {"HX-Request": "true"} | ({} if revision is None else {"X-Revision": str(revision)})
        data = {"path": path, "words": words, **more}
        return self.person.pages.send(f"{self.form.url}/translate", data, headers=headers)

    def add(self, **request):
        """Returns the new field's key."""
        [about] = html_of(self.post("fields", request)).xpath("//@data-about")
        return about.removeprefix("card-")

    def saved_fields(self):
        """The ids of those that can be edited here."""
        return [url[-36:] for url in self.page().xpath("//*[@id='library']//a/@href")]

    @property
    def definition(self):
        detail = self.form.read(self.person)
        return detail["draft"] or detail["definition"]

    @property
    def fields(self):
        return {field["key"]: field for field in self.definition["fields"]}


class Tab:
    """A page with one panel open, which learns of other changes only from the replies to its saves."""

    def __init__(self, builder, key):
        self.builder, self.path = builder, f"fields/{key}" if key else "settings"
        self._take(html_of(builder.post(f"select?key={key}" if key else "select")), redraw=True)

    def _take(self, reply, redraw):
        state = reply.get_element_by_id("revision")
        self.revision = state.get("data-revision")
        if redraw:
            self.values = MultiDict(reply.get_element_by_id("settings").form_values())
        else:
            self.values["base"] = state.get("data-posted")

    def save(self, changes, redraw=True):
        """Without `redraw`, the manager has typed on, and the page ignores the reply's panel."""
        for name, value in changes.items():
            self.values.setlist(name, value if isinstance(value, list) else [value])
        reply = self.builder.post(self.path, self.values, self.revision)
        if reply.status_code == 200:
            self._take(html_of(reply), redraw)
        return reply
