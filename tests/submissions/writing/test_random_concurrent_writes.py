"""Several people and devices save, go offline, resend, submit and correct, in an order that a seed chooses.

Every reading that is typed is a number of its own, so the model needs only to remember which ones the server
has acknowledged. Set `SEEDS` in the environment to try more orders than the usual few.
"""

import datetime as dt
import itertools
import os
import random
from collections import Counter
from dataclasses import dataclass

import pytest
import time_machine

from tenant_app.submissions.writing.failure_log import TYPO_WINDOW
from tests.support.clients import data_of
from tests.support.kitchens import FOODS, FREEZER, FRIDGE, SIGNATURE, Kitchen
from tests.support.phones import SIGNED, Phone
from tests.support.routines import local

STEPS = 60
PASSING = {"fridge": -100, "freezer": -100, "foods": 1000}
FAILING = {"fridge": 1000, "freezer": 1000, "foods": -100}


@dataclass
class Reading:
    fails: bool
    by: object
    at: dt.datetime
    is_acknowledged: bool = False
    is_withdrawn: bool = False
    """Its author replaced it, as a typo or in a draft that was theirs alone."""


class Device:
    def __init__(self, person):
        self.person, self.phone, self.is_queued = person, None, False
        self.own = set()
        """The readings that were typed on the page that is open."""
        self.sent_before = []

    @property
    def showing(self):
        pairs = (pair for key in PASSING for pair in self.phone.typed[key] if not pair[0].endswith(".food"))
        return {int(value) for _, value in pairs}


class Shift:
    def __init__(self, kitchen, dice, traveller):
        self.kitchen, self.dice, self.traveller = kitchen, dice, traveller
        self.task, self.readings, self.numbers = kitchen.task, {}, itertools.count(1)
        self.devices = [Device(person) for person in (kitchen.ana, kitchen.ana, kitchen.bea, kitchen.bea)]
        self.log = []

    def step(self):
        self.traveller.shift(dt.timedelta(seconds=self.dice.choice([2, 10, 90])))
        device = self.dice.choice(self.devices)
        if device.is_queued:
            choices = {self.deliver: 3, self.deliver_and_lose_the_reply: 2, self.stay_offline: 3}
        elif not device.phone:
            choices = {self.open: 4, self.resend_an_old_request: 1, self.correct: 1}
        else:
            choices = {self.take_a_reading: 8, self.add_a_row: 5, self.change_a_row: 4, self.remove_a_row: 1}
            choices |= {self.autosave: 10, self.autosave_and_lose_the_reply: 2, self.resend_an_old_request: 1}
            choices |= {self.press_submit: 1, self.press_save_my_part: 1, self.correct: 1}
        [act] = self.dice.choices(list(choices), list(choices.values()))
        self.log.append((self.devices.index(device), act.__name__))
        act(device)

    def open(self, device):
        by_task = self.dice.random() < 0.7 and not self.kitchen.task["done_at"]
        ahead = dt.timedelta(hours=self.dice.choice([0, 0, 3]))
        form = self.kitchen.form
        url = None if by_task else self.dice.choice([form.fill, f"{form.fill}?copy"])
        device.phone = Phone(device.person, form, self.task if by_task else None, url=url, ahead=ahead)
        device.own = set()
        if self.dice.random() < 0.7:
            self.autosave(device)

    def stay_offline(self, device):
        pass

    def _new_reading(self, key, person):
        fails = self.dice.random() < 0.5
        start = (FAILING if fails else PASSING)[key]
        value = start + next(self.numbers) * (1 if start > 0 else -1)
        self.readings[value] = Reading(fails, person, dt.datetime.now(dt.UTC))
        self.log.append(value)
        return value

    def _edit(self, device, change):
        before = device.showing
        change(device.phone)
        device.own |= device.showing - before
        for value in before - device.showing:
            reading = self.readings[value]
            # A clock is trusted to within a second or so.
            is_typo = dt.datetime.now(dt.UTC) - reading.at < TYPO_WINDOW + dt.timedelta(seconds=3)
            if reading.by is device.person and (is_typo or not self._is_on_record(value)):
                reading.is_withdrawn = True

    def take_a_reading(self, device):
        key = self.dice.choice(["fridge", "freezer"])
        self._edit(device, lambda phone: phone.answer({key: self._new_reading(key, device.person)}))

    def add_a_row(self, device):
        value = self._new_reading("foods", device.person)
        self._edit(device, lambda phone: phone.set_row("foods", food=f"Pan {value}", temp=value))

    def change_a_row(self, device):
        if rows := list(device.phone.rows("foods")):
            row, value = self.dice.choice(rows), self._new_reading("foods", device.person)
            self._edit(device, lambda phone: phone.set_row("foods", row, temp=value))

    def remove_a_row(self, device):
        if rows := list(device.phone.rows("foods")):
            self._edit(device, lambda phone: phone.remove_row("foods", self.dice.choice(rows)))

    def _acknowledge(self, values):
        for value in values:
            self.readings[value].is_acknowledged = True

    def autosave(self, device):
        phone, sent = device.phone, device.showing & device.own
        device.sent_before.append(
            (phone, phone.sheet.get("data-autosave"), phone.body(changed=[*phone.changed]))
        )
        has_changes, response = bool(phone.changed), phone.autosave()
        if response.status_code == 409:
            return self._give_up(device, response)
        assert response.status_code in (200, 204), response.text
        if phone.clashes:
            keeps_own = self.dice.random() < 0.5
            # Whichever answers they turn down, they do it knowingly, and in a draft of their own.
            for clash in phone.clashes:
                for value, reading in self.readings.items():
                    reading.is_withdrawn |= f"“{value} °F”" in clash["text"].replace(",", "")
            self._edit(device, lambda _: phone.choose(own=keeps_own))
        elif has_changes:
            self._acknowledge(sent)
        return None

    def autosave_and_lose_the_reply(self, device):
        assert device.phone.autosave(reply_is_lost=True).status_code in (200, 204, 409)

    def resend_an_old_request(self, device):
        """Only what a queue could send again: a submit or a part whose reply did not come."""
        queued = [one for one in device.sent_before if "device_time" in one[2]]
        if queued:
            phone, url, body = self.dice.choice(queued)
            response = phone.post(url, body)
            assert response.status_code == 200 or "part" in body, response.text

    def press_submit(self, device):
        if self.dice.random() < 0.4:
            device.phone.answer(signed=SIGNED)
        device.phone.press()
        device.is_queued = True

    def press_save_my_part(self, device):
        if "task" in device.phone.facts:
            device.phone.press(part="1")
            device.is_queued = True

    def deliver_and_lose_the_reply(self, device):
        assert device.phone.send().status_code in (200, 409)

    def deliver(self, device):
        phone, device.is_queued = device.phone, False
        response = phone.send()
        if response.status_code == 200:
            self._acknowledge(device.showing & device.own)
            device.sent_before.append((phone, phone.sheet.action, phone.queued))
            device.phone = None
        elif response.json["code"] == "ANSWERS_DIFFER":
            self.autosave(device)
        else:
            self._give_up(device, response)

    def _give_up(self, device, response):
        """They are told that their other device has submitted it. This page is not acknowledged."""
        assert response.json["code"] == "SUBMISSION_ALREADY_SUBMITTED", response.text
        device.phone = None

    def correct(self, device):
        manager = self.kitchen.world.manager
        if unsigned := [one for one in self.kitchen.submissions if "signed" not in one["values"]]:
            submission, value = self.dice.choice(unsigned), self._new_reading("fridge", manager)
            url = f"{self.kitchen.world.downtown.api}/submissions/{submission['id']}/revisions"
            data_of(manager.api.post(url, json={"values": {"fridge": value}}))
            self.readings[value].is_acknowledged = True
            named = [one for one in self.kitchen.failures if value in (one["value"], one["corrected_to"])]
            assert named or not self.readings[value].fails

    def end(self):
        """Everyone finishes what they have open, and then any draft that is left."""
        for device in self.devices:
            while device.phone:
                (self.deliver if device.is_queued else self.press_submit)(device)
        for person in (self.kitchen.ana, self.kitchen.bea):
            for [draft_id] in self._sql(
                "SELECT id FROM submissions", f"author_id = '{person.id}' AND status = 'draft'"
            ):
                Phone(person, self.kitchen.form, url=f"{self.kitchen.form.fill}?draft={draft_id}").submit()

    def _sql(self, select, condition="true"):
        world = self.kitchen.world
        return world.sql(f"{select} WHERE tenant_id = %s AND {condition}", world.tenant_id)

    def _is_on_record(self, value):
        return value in self.kept()

    def kept(self):
        """The readings that a manager can find: in answers, among a checklist's marks, or in a history."""
        api, found = self.kitchen.world.manager.api, set()
        for [submission_id] in self._sql("SELECT id FROM submissions", "(shared OR status <> 'draft')"):
            url = f"{self.kitchen.world.downtown.api}/submissions/{submission_id}"
            submission = data_of(api.get(url))
            found |= {*numbers_in([submission["values"], [one["value"] for one in submission["marks"]]])}
            found |= {*numbers_in([one["changes"] for one in data_of(api.get(f"{url}/history"))])}
        return found


def numbers_in(thing):
    if isinstance(thing, dict | list):
        for part in thing.values() if isinstance(thing, dict) else thing:
            yield from numbers_in(part)
    elif isinstance(thing, int):
        yield thing


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", 8))))
def test_every_acknowledged_answer_is_kept_and_every_failing_one_has_one_failure(world, clock, seed):
    kitchen = Kitchen(world, FRIDGE, FREEZER, FOODS, SIGNATURE, routine={"expire_minutes": 240})
    with time_machine.travel(local("09:10")) as traveller:
        shift = Shift(kitchen, random.Random(seed), traveller)
        for _ in range(STEPS):
            shift.step()
        shift.end()
        kept, failures = shift.kept(), Counter(one["value"] for one in kitchen.failures)

    owed = {
        value: one for value, one in shift.readings.items() if one.is_acknowledged and not one.is_withdrawn
    }
    assert owed
    assert owed.keys() - kept == set(), shift.log
    # A manager's failing correction of a failure is added to that one, which `correct` has checked.
    failing = {value for value, one in owed.items() if one.fails and one.by is not world.manager}
    assert {value: failures[value] for value in failing} == dict.fromkeys(failing, 1), shift.log
    assert all(count == 1 and shift.readings[value].fails for value, count in failures.items()), shift.log
