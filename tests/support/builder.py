"""Works the builder through its requests, as its script does."""

from werkzeug.datastructures import MultiDict

from tests.support.clients import html_of


class Builder:
    def __init__(self, person, form):
        self.person, self.form, self.url = person, form, f"{form.url}/edit"

    def post(self, path, data=None):
        return self.person.pages.send(f"{self.url}/{path}", data, headers={"HX-Request": "true"})

    def panel(self, path):
        return html_of(self.person.pages.get(f"{self.url}/{path}")).get_element_by_id("settings")

    def change(self, key, changes):
        """Open a field's panel, or the form's, alter some inputs and save. None unticks one."""
        path = f"fields/{key}" if key else "settings"
        values = MultiDict(self.panel(path).form_values())
        for name, value in changes.items():
            values.setlist(name, [] if value is None else value if isinstance(value, list) else [value])
        return self.post(path, values)

    @property
    def definition(self):
        detail = self.form.read(self.person)
        return detail["draft"] or detail["definition"]

    @property
    def fields(self):
        return {field["key"]: field for field in self.definition["fields"]}
