"""What a draft may hold, and a published document may not."""

from collections.abc import Iterable, Iterator

from tenant_app.definition import conditions, logic
from tenant_app.definition.faults import Fault, Unreadable
from tenant_app.definition.messages import Message
from tenant_app.definition.text import pick
from tenant_app.documents import kinds, system
from tenant_app.documents.content import (
    COUNTERS,
    SYSTEM,
    Block,
    Content,
    Grid,
    Image,
    Lines,
    key_of,
    names_in,
)

_GONE = Message("It uses a variable that does not exist: %(key)s.")


def of(content: Content) -> Iterator[Fault]:
    """Each names its block's id as its field."""
    if not content.title.strip():
        yield Fault("title", Message("Give the document a title."))
    if not content.blocks:
        yield Fault("blocks", Message("Add at least one block."))
    for part in ("header", "footer"):
        yield from (
            Fault(part, why, part) for why in _in_text(content, [getattr(content, part)], None, COUNTERS)
        )
    for block in content.blocks:
        yield from (Fault(f"blocks.{block.id}", why, block.id) for why in _in_block(content, block))


def _kind_of(content: Content, name: str) -> str | None:
    known = system.VARIABLES.get(name[1:]) if name.startswith(SYSTEM) else content.uses.get(name)
    return known.kind if known else None


def _in_block(content: Content, block: Block) -> Iterator[Message]:
    texts = list(block.texts())
    if isinstance(block, Grid) and block.repeat:
        if _kind_of(content, block.repeat) != "table":
            yield Message("A table can repeat only over a table variable.")
        yield from _in_text(content, block.rows[1], block.repeat)
        texts = [cell for row in (block.rows[0], *block.rows[2:]) for cell in row]
    yield from _in_text(content, texts, None)
    if any(_kind_of(content, name) != "image" for name in block.pictured()):
        yield Message("Choose an image variable that exists.")
    if isinstance(block, Image) and not block.stored and not block.variable:
        yield Message("Choose an image, or remove the block.")
    questions = kinds.as_definition(content.variables).questions if block.show_when else {}
    for rule in conditions.rules(block.show_when):
        try:
            logic.compile_rule(rule, questions[rule.field])
        except KeyError:
            yield Message(_GONE.template, key=rule.field[:80])
        except Unreadable as why:
            label = pick(content.uses[rule.field].label, [content.language])
            yield Message("Its condition on “%(label)s” is not valid. %(why)s", label=label, why=why.message)


def _in_text(
    content: Content, texts: Iterable[Lines], row_of: str | None, also: Iterable[str] = ()
) -> Iterator[Message]:
    for name in dict.fromkeys(name for lines in texts for name in names_in(lines) if name not in also):
        key, *parts = name.split(".")
        use = content.uses.get(key)
        column = next((one for one in use.columns if [one.key] == parts[:1]), None) if use else None
        if name in COUNTERS:
            yield Message("Page numbers go in the header or the footer.")
        elif (
            not _kind_of(content, key_of(name))
            or (parts and not column)
            or (parts[1:] and column and not column.adds_up)
        ):
            yield Message(_GONE.template, key=name)
        elif column and not parts[1:] and key != row_of:
            yield Message(
                "“%(label)s” can only be in the row that repeats over its table.",
                label=pick(column.label, [content.language]),
            )
        elif not parts and _kind_of(content, name) in ("image", "table"):
            yield Message("An image or a table needs a block of its own.")
