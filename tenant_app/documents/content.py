"""A document as it is stored: a tree of blocks, whose text is runs of words and variables."""

import uuid
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Annotated, Any, Literal, Self

import pydantic

from tenant_app.definition import conditions, limits
from tenant_app.definition.conditions import Condition, Part
from tenant_app.definition.faults import Fault, Faulty, Unreadable, explain, path_of
from tenant_app.definition.messages import Message
from tenant_app.documents.kinds import Use

MOST_BLOCKS = 200
MOST_COLUMNS = 8
MOST_ROWS = 50
SYSTEM = "@"
COUNTERS = ("@page", "@pages")

Name = Annotated[str, pydantic.Field(pattern=r"^@?[a-z][a-z0-9_]{0,63}(\.[a-z][a-z0-9_]{0,63}(\.total)?)?$")]
"""A variable's key, `@` and a system variable's, `table.column` or `table.column.total`."""
Align = Literal["left", "center", "right"]


class Run(Part):
    text: str = pydantic.Field("", max_length=20_000)
    variable: Name | None = None
    bold: bool = False
    italic: bool = False
    underline: bool = False

    @pydantic.model_validator(mode="before")
    @classmethod
    def _from_bare(cls, run: Any) -> Any:
        return {"text": run} if isinstance(run, str) else run


Lines = list[list[Run]]


class Block(Part):
    id: str = pydantic.Field(default_factory=lambda: uuid.uuid4().hex[:12], pattern=r"^[a-z0-9]{1,32}$")
    type: str
    show_when: Condition | None = None

    def texts(self) -> Iterator[Lines]:
        yield from ()

    def pictured(self) -> Iterator[str]:
        """The variables that it shows as images."""
        yield from ()

    def names(self) -> Iterator[str]:
        """Of the variables that it prints."""
        yield from (name for lines in self.texts() for name in names_in(lines))
        yield from self.pictured()


class Written(Block):
    lines: Lines = pydantic.Field(default_factory=list)

    def texts(self) -> Iterator[Lines]:
        yield self.lines


class Heading(Written):
    type: Literal["heading"]
    size: Literal["title", "section"] = "section"
    align: Align = "left"


class Prose(Written):
    type: Literal["text"]
    size: Literal["small", "normal", "large"] = "normal"
    align: Align = "left"


class Items(Written):
    type: Literal["list"]
    marker: Literal["bullets", "numbers"] = "bullets"


class Column(Part):
    width: Literal["narrow", "normal", "wide"] = "normal"
    align: Align = "left"


class Grid(Block):
    type: Literal["table"]
    columns: list[Column] = pydantic.Field(min_length=1, max_length=MOST_COLUMNS)
    rows: list[list[Lines]] = pydantic.Field(min_length=2, max_length=MOST_ROWS)
    """The first is the header, which is left out if it is empty."""
    repeat: Name | None = None
    """A table variable. The second row is printed once for each of its rows."""

    @pydantic.model_validator(mode="after")
    def _rectangular(self) -> Self:
        if any(len(row) != len(self.columns) for row in self.rows):
            raise Unreadable(Message("Every row needs a cell for each column."))
        return self

    def texts(self) -> Iterator[Lines]:
        yield from (cell for row in self.rows for cell in row)

    def names(self) -> Iterator[str]:
        yield from filter(None, (self.repeat, *super().names()))


class Image(Block):
    type: Literal["image"]
    stored: Annotated[str, pydantic.Field(pattern="^[0-9a-f]{64}$")] | None = None
    variable: Name | None = None
    size: Literal["small", "medium", "full"] = "medium"
    align: Align = "left"

    def pictured(self) -> Iterator[str]:
        yield from filter(None, [self.variable])


class Signer(Part):
    lines: Lines = pydantic.Field(default_factory=list)
    variable: Name | None = None
    """An image to print on the line. Without one, it is left for a pen."""


class Signatures(Block):
    type: Literal["signatures"]
    signers: list[Signer] = pydantic.Field(min_length=1, max_length=3)

    def texts(self) -> Iterator[Lines]:
        yield from (signer.lines for signer in self.signers)

    def pictured(self) -> Iterator[str]:
        yield from filter(None, (signer.variable for signer in self.signers))


class PageBreak(Block):
    type: Literal["page_break"]


AnyBlock = Annotated[
    Heading | Prose | Items | Grid | Image | Signatures | PageBreak, pydantic.Discriminator("type")
]


class Content(Part):
    format: Literal[1]
    title: str = pydantic.Field(max_length=200)
    description: str = pydantic.Field("", max_length=500)
    language: Literal["en", "es"] = "en"
    paper: Literal["letter", "a4"] = "letter"
    orientation: Literal["portrait", "landscape"] = "portrait"
    margins: Literal["narrow", "normal", "wide"] = "normal"
    letterhead: bool = True
    header: Lines = pydantic.Field(default_factory=list)
    footer: Lines = pydantic.Field(default_factory=list)
    form_id: Annotated[uuid.UUID, pydantic.Strict(False)] | None = None
    """The form whose questions the editor offers as variables."""
    blocks: list[AnyBlock] = pydantic.Field(max_length=MOST_BLOCKS)
    variables: list[Use] = pydantic.Field(default_factory=list, max_length=300)
    """Those that it uses, as they were defined when it was last saved. So it outlasts them."""

    @pydantic.model_validator(mode="after")
    def _well_formed(self) -> Self:
        if len({block.id for block in self.blocks}) < len(self.blocks) or len(self.uses) < len(
            self.variables
        ):
            raise Unreadable(Message("Two blocks have the same id, or two variables the same key."))
        if any(conditions.depth(block.show_when) > limits.current().depth for block in self.blocks):
            raise Unreadable(
                Message("A condition can be at most %(limit)s groups deep.", limit=limits.current().depth)
            )
        return self

    @cached_property
    def uses(self) -> dict[str, Use]:
        return {use.key: use for use in self.variables}

    def printed_keys(self, blocks: Sequence[Block]) -> list[str]:
        """Of the variables in these blocks, the header and the footer, in their order."""
        names = (
            *names_in(self.header),
            *(name for block in blocks for name in block.names()),
            *names_in(self.footer),
        )
        return list(dict.fromkeys(key_of(name) for name in names if not name.startswith(SYSTEM)))

    @property
    def needed_keys(self) -> list[str]:
        """With those that only conditions ask about, each before the first block that depends on it."""
        keys = self.printed_keys([])
        for block in self.blocks:
            keys += [rule.field for rule in conditions.rules(block.show_when)] + self.printed_keys([block])
        return list(dict.fromkeys(keys))

    def to_json(self) -> dict[str, Any]:
        document = self.model_dump(mode="json", exclude_defaults=True)
        for block, written in zip(self.blocks, document["blocks"], strict=True):
            written["id"] = block.id
        return document

    def but(self, **changes: Any) -> "Content":
        return Content(**{name: getattr(self, name) for name in Content.model_fields} | changes)


def names_in(lines: Lines) -> Iterator[str]:
    return (run.variable for line in lines for run in line if run.variable)


def key_of(name: str) -> str:
    return name.partition(".")[0]


def parse(raw: object) -> Content:
    """Well formed, and perhaps unfinished: see `faults.py`. Raises `Faulty`."""
    try:
        return Content.model_validate(raw)
    except pydantic.ValidationError as refusal:
        raise Faulty(Fault(path_of(error), explain(error)) for error in refusal.errors()[:20]) from None


def stored(raw: object) -> Content:
    with limits.lifted():
        return parse(raw)
