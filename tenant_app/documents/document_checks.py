"""Find what keeps a document from being published, such as a missing title or an unknown variable.

A draft may be saved with any of these faults.
"""

from collections.abc import Iterable, Iterator

from tenant_app.definition.expressions import conditions, logic
from tenant_app.definition.faults import Fault, Unreadable
from tenant_app.definition.messages import Message, MessageWithKey
from tenant_app.definition.text import pick
from tenant_app.documents import system, variable_kinds
from tenant_app.documents.document_tree import (
    PAGE_COUNTERS,
    SYSTEM_PREFIX,
    Block,
    DocumentContent,
    ImageBlock,
    Lines,
    TableBlock,
    key_of,
    names_in,
)


def find_faults(content: DocumentContent) -> Iterator[Fault]:
    """Yield the document's faults.

    A fault's `field` is its block's id, or "header" or "footer", if it has one.
    """
    if not content.title.strip():
        yield Fault("title", Message("Give the document a title."))
    if not content.blocks:
        yield Fault("blocks", Message("Add at least one block."))
    for part in ("header", "footer"):
        yield from (
            Fault(part, why, part)
            for why in _text_faults(content, [getattr(content, part)], None, PAGE_COUNTERS)
        )
    for block in content.blocks:
        yield from (Fault(f"blocks.{block.id}", why, block.id) for why in _block_faults(content, block))


def _unknown_variable(name: str) -> Message:
    return MessageWithKey(
        Message("This uses a variable that does not exist: %(key)s.", key=name),
        on_pages=Message("This uses a variable that does not exist. Remove it, or choose another."),
    )


def _kind_of(content: DocumentContent, name: str) -> str | None:
    """Return the kind of the variable with this name, or None if there is no such variable."""
    known = system.VARIABLES.get(name[1:]) if name.startswith(SYSTEM_PREFIX) else content.uses.get(name)
    return known.kind if known else None


def _block_faults(content: DocumentContent, block: Block) -> Iterator[Message]:
    texts = list(block.texts())
    if isinstance(block, TableBlock) and block.repeat:
        if _kind_of(content, block.repeat) != "table":
            yield Message("To repeat a row, choose a table variable.")
        yield from _text_faults(content, block.rows[1], block.repeat)
        texts = [cell for row in (block.rows[0], *block.rows[2:]) for cell in row]
    yield from _text_faults(content, texts, None)
    if any(_kind_of(content, name) != "image" for name in block.pictured()):
        yield Message("Choose an image variable that exists.")
    if isinstance(block, ImageBlock) and not block.stored and not block.variable:
        yield Message("Choose an image, or remove the block.")
    questions = variable_kinds.as_definition(content.variables).questions if block.show_when else {}
    for rule in conditions.rules(block.show_when):
        try:
            logic.compile_rule(rule, questions[rule.field])
        except KeyError:
            yield _unknown_variable(rule.field[:80])
        except Unreadable as why:
            label = pick(content.uses[rule.field].label, [content.language])
            yield Message("The condition on “%(label)s” is not valid. %(why)s", label=label, why=why.message)


def _text_faults(
    content: DocumentContent, texts: Iterable[Lines], repeated_table: str | None, allowed: Iterable[str] = ()
) -> Iterator[Message]:
    """Yield what is wrong with the variables in these texts.

    `repeated_table` is the table variable whose columns may be used here. `allowed` names are not checked.
    """
    for name in dict.fromkeys(name for lines in texts for name in names_in(lines) if name not in allowed):
        key, *parts = name.split(".")
        use = content.uses.get(key)
        column = (
            next((candidate for candidate in use.columns if [candidate.key] == parts[:1]), None)
            if use
            else None
        )
        if name in PAGE_COUNTERS:
            yield Message("Page numbers go in the header or the footer.")
        elif (
            not _kind_of(content, key_of(name))
            or (parts and not column)
            or (parts[1:] and column and not column.adds_up)
        ):
            yield _unknown_variable(name)
        elif column and not parts[1:] and key != repeated_table:
            yield Message(
                "“%(label)s” is a table column. Use it only in the row that repeats for that table.",
                label=pick(column.label, [content.language]),
            )
        elif not parts and _kind_of(content, name) in ("image", "table"):
            yield Message("An image or a table needs a block of its own.")
