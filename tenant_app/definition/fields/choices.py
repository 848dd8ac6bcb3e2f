"""Answers picked from a set: the manager's options, or a type's own."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Any

import pydantic

from tenant_app.definition import limits
from tenant_app.definition.conditions import Part, Tree
from tenant_app.definition.controls import Control
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.base import EQUALITY, INCLUSION, PRESENCE, Question, register
from tenant_app.definition.fields.measures import Consequence, Measure
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages, Text, pick, tidy


class Pick(Question):
    group = Message("Choices")
    widget = "fields/_choices.html"

    def parse(self, raw: Any, languages: Languages) -> Any:
        if not isinstance(raw, str) or tidy(raw) not in self.choices(languages):
            raise Unreadable(Message("Choose one of the options."))
        return tidy(raw)

    def display(self, answer: Any, languages: Languages) -> str:
        return self.choices(languages)[self.typed(answer, languages)]


@register
class Check(Pick):
    name = Message("Pass or fail")
    icon = "clipboard-check"
    group = Measure.group
    widget = "fields/_segments.html"
    operators = ("failed", *EQUALITY, *PRESENCE)
    type: str = "check"
    on_fail: list[Consequence] = pydantic.Field(default_factory=list)

    def choices(self, languages: Languages) -> dict[str, str]:
        return {"pass": str(Message("Pass")), "fail": str(Message("Fail")), "na": str(Message("N/A"))}

    def failure(self) -> Tree:
        return {"field": self.key, "op": "equals", "value": "fail"}


@register
class YesNo(Pick):
    name = Message("Yes or no")
    icon = "toggle-left"
    widget = "fields/_segments.html"
    type: str = "boolean"

    def choices(self, languages: Languages) -> dict[str, str]:
        return {"true": str(Message("Yes")), "false": str(Message("No"))}

    def parse(self, raw: Any, languages: Languages) -> bool:
        return raw if isinstance(raw, bool) else bool(super().parse(raw, languages) == "true")

    def typed(self, answer: bool, languages: Languages) -> str:
        return "true" if answer else "false"


class Option(Part):
    """Answers and conditions hold the `value`, so the `label` is free to change."""

    value: Annotated[
        str,
        pydantic.BeforeValidator(lambda value: tidy(value) if isinstance(value, str) else value),
        pydantic.Field(min_length=1, max_length=500),
    ]
    label: Text

    @pydantic.model_validator(mode="before")
    @classmethod
    def _from_bare(cls, option: Any) -> Any:
        return {"value": option, "label": tidy(option)} if isinstance(option, str) else option


class FromOptions(Pick):
    options: Annotated[list[Option], Control("options", Message("Options"), order=10)] = pydantic.Field(
        default_factory=list
    )

    @pydantic.field_validator("options")
    @classmethod
    def _few_and_distinct(cls, options: list[Option]) -> list[Option]:
        if len(options) > (limit := limits.current().options):
            raise Unreadable(Message("A field can have at most %(limit)s options.", limit=limit))
        for value, count in Counter(option.value for option in options).items():
            if count > 1:
                raise Unreadable(Message("The option “%(value)s” is repeated.", value=value))
        return options

    @classmethod
    def initial_settings(cls) -> dict[str, Any]:
        options = [{"value": f"option_{n}", "label": str(Message("Option %(n)s", n=n))} for n in (1, 2)]
        return {**super().initial_settings(), "options": options}

    def choices(self, languages: Languages) -> dict[str, str]:
        return {option.value: pick(option.label, languages) for option in self.options}

    def faults(self) -> Iterator[Message]:
        if not self.options:
            yield Message("Add at least one option.")
        if not all(label.strip() for label in self.choices(()).values()):
            yield Message("Every option needs a label.")


@register
class Radio(FromOptions):
    name = Message("Choose one")
    icon = "circle-dot"
    type: str = "radio"


@register
class Checkboxes(FromOptions):
    name = Message("Choose many")
    icon = "list-checks"
    operators = (*INCLUSION, *EQUALITY, *PRESENCE)
    multiple = True
    type: str = "checkboxes"

    def parse(self, raw: Any, languages: Languages) -> list[str]:
        choices = self.choices(languages)
        sent = raw if isinstance(raw, list) else [raw]
        picked = {tidy(one) if isinstance(one, str) else None for one in sent}
        if not picked <= choices.keys():
            raise Unreadable(Message("Choose from the options."))
        return [value for value in choices if value in picked]

    def display(self, answer: list[str], languages: Languages) -> str:
        choices = self.choices(languages)
        return ", ".join(choices[value] for value in answer)


@register
class Dropdown(FromOptions):
    name = Message("Dropdown")
    icon = "square-chevron-down"
    widget = "fields/_select.html"
    type: str = "select"
