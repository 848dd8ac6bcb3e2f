"""How large a form and its answers may be."""

from pydantic import BaseModel, PositiveInt


class Limits(BaseModel, frozen=True):
    fields: PositiveInt = 300
    filterable_fields: PositiveInt = 50
    options: PositiveInt = 500
    depth: PositiveInt = 8
    label_length: PositiveInt = 5_000
    answer_length: PositiveInt = 20_000
    json_bytes: PositiveInt = 2_000_000
    upload_bytes: PositiveInt = 20_000_000
    image_pixels: PositiveInt = 100_000_000


_current = Limits()


def current() -> Limits:
    return _current


def configure(limits: Limits) -> None:
    global _current
    _current = limits
