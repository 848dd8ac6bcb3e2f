"""Fields that are only read."""

from typing import Annotated, Literal

from tenant_app.definition.controls import Control
from tenant_app.definition.fields.base import Field, register
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Text


@register
class Heading(Field):
    name = Message("Heading")
    icon = "heading-2"
    group = Message("Layout")
    widget = "fields/_heading.html"
    type: str = "heading"
    label: Annotated[Text, Control("line", Message("Heading"), order=0)]


@register
class Paragraph(Field):
    name = Message("Paragraph")
    icon = "pilcrow"
    group = Heading.group
    widget = "fields/_paragraph.html"
    type: str = "paragraph"
    label: Annotated[Text, Control("lines", Message("Text"), order=0)]


@register
class Section(Field):
    """Holds the fields that follow it, up to the next section. Its condition hides them all."""

    name = Message("Section")
    icon = "rows-3"
    group = Heading.group
    widget = "fields/_section.html"
    type: str = "section"
    label: Annotated[Text, Control("line", Message("Heading"), order=0)]
    width: Literal["full"] = "full"
