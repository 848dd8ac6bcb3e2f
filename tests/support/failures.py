"""Questions that fail, and ways to read what came of it."""

from tests.support.clients import data_of
from tests.support.routines import COOLER, Device, Routine
from tests.support.world import field

LOUD_COOLER = COOLER | {"on_fail": ["note", "notify", "action"]}
HOT_HOLDING = field(
    "foods",
    "table",
    label="Hot holding",
    on_fail=["note", "notify", "action"],
    columns=[field("food"), field("temp", "temperature", **{"pass": {"min": 135}})],
)
FOODS = [
    {"food": food, "temp": temp}
    for food, temp in {
        "Mashed potatoes": 160,
        "Macaroni and cheese": 155,
        "Black beans": 148,
        "Pulled pork": 162,
        "Tomato soup": 171,
        "Chili": 118,
        "Rice": 151,
    }.items()
]


def failures_in(world, person=None, query=""):
    return data_of((person or world.manager).api.get(f"{world.downtown.api}/failures?{query}"))


def actions_in(world):
    return data_of(world.manager.api.get(f"{world.downtown.api}/actions"))


def start_checklist(world, clock, *fields, **settings):
    """Open the day's task on the crew's phone at 9:10."""
    routine = Routine(world.manager, world.form(*fields, **settings))
    clock("09:10")
    return Device(world.crew, routine.form, routine.tasks[0])
