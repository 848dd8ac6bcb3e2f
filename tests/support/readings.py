"""A cooler and a table of foods, as the tests of what a record shows ask them."""

from tests.support.clients import data_of
from tests.support.world import field

COOLER = field("cooler", "temperature", filterable=True, on_fail=["note"], **{"pass": {"max": 41}})
FOODS = field(
    "foods", "table", columns=[field("food"), field("temp", "temperature", **{"pass": {"min": 135}})]
)
SEVEN_FOODS = [
    {"food": food, "temp": temp}
    for food, temp in zip(
        ("Rice", "Beans", "Soup", "Gravy", "Chicken", "Chili", "Corn"),
        (150, 140, 160, 145, 155, 118, 151),
        strict=True,
    )
]


def corrected_cooler(world, clock, form, **others):
    """The crew logs 55 °F at 9:00, and the manager corrects it to 38 at 9:30."""
    clock("09:00")
    sent = form.send(world.crew, {"cooler": 55, "cooler-note": "Door was open", **others})
    clock("09:30")
    data_of(sent.post(world.manager, "revisions", values={"cooler": 38}))
    return sent
