"""Define the fields that take no answer: headings, paragraphs and sections."""

from typing import Annotated, Literal

from tenant_app.definition.controls import HAND_OFFS, Control
from tenant_app.definition.fields.base import Field, Key, register
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Text


@register
class Heading(Field):
    """Shows a heading. Unlike a section, it does not group the fields after it."""

    name = Message("Heading")
    icon = "heading-2"
    group = Message("Layout")
    widget = "definition/fields/_heading.html"
    type: str = "heading"
    label: Annotated[Text, Control("line", Message("Heading"), order=0)]


@register
class Paragraph(Field):
    """Shows text, such as instructions."""

    name = Message("Paragraph")
    icon = "pilcrow"
    group = Heading.group
    widget = "definition/fields/_paragraph.html"
    type: str = "paragraph"
    label: Annotated[Text, Control("lines", Message("Text"), order=0)]


@register
class Section(Field):
    """Groups the fields that follow it, up to the next section. Its condition hides them all."""

    name = Message("Section")
    icon = "rows-3"
    group = Heading.group
    widget = "definition/fields/_section.html"
    starts_section = True
    type: str = "section"
    label: Annotated[Text, Control("line", Message("Heading"), order=0)]
    width: Literal["full"] = "full"
    filled_by: Annotated[
        Literal["author", "subject", "chosen"],
        Control(
            "choice",
            Message("Filled in by"),
            choices={
                "author": Message("Whoever starts the form"),
                "subject": Message("The person it is about"),
                "chosen": Message("A colleague, chosen each time"),
            },
            shelf=HAND_OFFS,
        ),
    ] = "author"
    after: Annotated[
        Key | None, Control("section", Message("Locked until this is approved"), shelf=HAND_OFFS)
    ] = None
    review: Annotated[bool, Control("switch", Message("Needs review"), shelf=HAND_OFFS)] = False
    optional: Annotated[
        bool,
        Control(
            "switch",
            Message("Optional"),
            Message("The form counts as submitted without this section."),
            shelf=HAND_OFFS,
        ),
    ] = False

    @property
    def is_a_stage(self) -> bool:
        """Return whether one of its settings needs the form to be submitted section by section."""
        return bool(self.filled_by != "author" or self.after or self.review or self.optional)
