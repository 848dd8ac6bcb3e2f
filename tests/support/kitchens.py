"""A line check with a task that is open, and two cooks to do it."""

from tenant_app.core.authorization import Role
from tests.support.clients import data_of
from tests.support.phones import Phone
from tests.support.routines import Routine
from tests.support.world import Person, field

FOLLOWED_UP = {"on_fail": ["notify", "action"]}
FRIDGE = field("fridge", "temperature", **{"pass": {"max": 41}}, **FOLLOWED_UP)
NOTED_FRIDGE = FRIDGE | {"on_fail": ["note", "notify", "action"]}
FREEZER = field("freezer", "temperature", **{"pass": {"max": 0}}, **FOLLOWED_UP)
HOT = field("temp", "temperature", **{"pass": {"min": 135}}, **FOLLOWED_UP)
FOODS = field("foods", "table", columns=[field("food"), HOT])
SIGNATURE = field("signed", "signature")


class Kitchen:
    def __init__(self, world, *fields, routine=None, **settings):
        self.world, self.form = world, world.form(*fields, **settings)
        self.routine = Routine(world.manager, self.form, **(routine or {}))
        self.ana, self.bea = (world.member(Role.CREW, person=Person(world, name)) for name in ("ana", "bea"))

    @property
    def task(self):
        return self.routine.tasks[0]

    def from_task(self, person, **options):
        """The page asks at once what the others have answered."""
        return Phone(person, self.form, self.task, **options).sync()

    def from_list(self, person):
        return Phone(person, self.form)

    def from_copy(self, person):
        """With no signal the list opens the device's copy of the form, which knows of no task."""
        return Phone(person, self.form, url=f"{self.form.fill}?copy")

    def _listed(self, what):
        found, url = [], f"{self.world.downtown.api}/{what}"
        while url:
            page = self.world.manager.api.get(url)
            found, url = found + data_of(page), page.json.get("next")
        return found

    @property
    def failures(self):
        return self._listed("failures")

    @property
    def actions(self):
        return self._listed("actions")

    @property
    def notices(self):
        return self._listed("notices")

    @property
    def submissions(self):
        return self.form.submissions(self.world.manager)

    @property
    def values(self):
        """Of the one submission."""
        [submission] = self.submissions
        return submission["values"]
