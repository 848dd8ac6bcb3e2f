import datetime as dt
from zoneinfo import ZoneInfo

from tests.support.clients import data_of, page_values

DOWNTOWN = ZoneInfo("America/Los_Angeles")
COOLER = {"key": "temp", "type": "temperature", "label": "Cooler", "pass": {"max": 41}}


def local(time, day=1):
    """In June 2026, whose first day is a Monday."""
    midnight = dt.datetime(2026, 6, 1, tzinfo=DOWNTOWN) + dt.timedelta(days=day - 1)
    return dt.datetime.combine(midnight, dt.time.fromisoformat(time), DOWNTOWN).astimezone(dt.UTC)


def wall(instant):
    return f"{dt.datetime.fromisoformat(instant).astimezone(DOWNTOWN):%m-%d %H:%M}"


class Routine:
    def __init__(self, person, form, rrule="FREQ=DAILY", due="10:00", **settings):
        self.person, self.form, self.place = person, form, form.place
        self.settings = {"rrule": rrule, "due": due, **settings}
        self.id = person.made(f"{form.api}/routines", **self.settings)
        self.url, self.api = (f"{root}/routines/{self.id}" for root in (self.place.url, self.place.api))

    def change(self, **settings):
        self.settings |= settings
        return data_of(self.person.api.put(self.api, json=self.settings))

    def occurrences(self, first, last):
        found = data_of(self.person.api.get(f"{self.api}/occurrences?from={first}&to={last}"))
        return [one["due_at"] for one in found]

    @property
    def tasks(self):
        """The earliest first."""
        found, url = [], f"{self.place.api}/tasks?from=2000-01-01"
        while url:
            page = self.person.api.get(url).json
            found, url = found + page["data"], page.get("next")
        return [one for one in reversed(found) if one["routine_id"] == self.id]

    @property
    def due(self):
        return [wall(one["due_at"]) for one in self.tasks]


class Device:
    """Sends what the page of a task would. Its clock may be off."""

    def __init__(self, person, form, task, ahead=dt.timedelta()):
        self.person, self.form, self.ahead = person, form, ahead
        self.page = page_values(person.pages, f"{form.fill}?task={task['id']}")
        self.page |= {"task": task["id"], "key": f"task:{task['id']}:{person.id}"}
        self.changed = []

    def now(self):
        return (dt.datetime.now(dt.UTC) + self.ahead).isoformat()

    def answer(self, **answers):
        for key, answer in answers.items():
            self.page |= {f"answer.{key}": answer, f"at.{key}": self.now()}
        self.changed += answers
        return self

    def press(self, **more):
        self.page |= {"device_time": self.now(), **more}
        return self

    def _post(self, url, **more):
        data = self.page | {"sent_time": self.now(), **more}
        return self.person.pages.send(url, data, headers={"Accept": "application/json"})

    def sync(self):
        response, self.changed = self._post(f"{self.form.fill}/draft", changed=self.changed), []
        assert response.status_code in (200, 204), response.text
        return response

    def send(self):
        return self._post(self.form.fill)

    def submit(self, **more):
        response = self.press(**more).send()
        assert response.status_code == 200, response.text


def notices_of(person, place):
    return [one["subject"] for one in data_of(person.api.get(f"{place.api}/notices"))]
