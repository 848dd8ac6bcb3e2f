"""Merge what one editor has changed in a document with what was saved meanwhile, block by block."""

from typing import Any, NamedTuple

from tenant_app.definition.changes.merging import JsonMerge, Path
from tenant_app.definition.messages import Message
from tenant_app.documents.document_tree import DocumentContent, Lines


class MergedDocument(NamedTuple):
    """The outcome of a merge, for the editor's script."""

    content: dict[str, Any]
    """The tree with the changes of both sides. Where they clash, it has the editor's."""
    saved: dict[str, Any]
    """The tree that is stored."""
    differing: list[str]
    """Where `content` differs from the editor's tree: a page setting's name, `blocks`, or `blocks/<id>`."""
    clashes: list[str]
    """What the stored document has, in words, at each place that both sides changed."""


def editor_tree(content: DocumentContent) -> dict[str, Any]:
    """Return the JSON that the editor works on. It has no variables, which the script may not change."""
    return {name: part for name, part in content.to_json().items() if name != "variables"}


def merge(base: DocumentContent, mine: DocumentContent, theirs: DocumentContent) -> MergedDocument:
    """Merge the editor's content, `mine`, with the stored one. Both were made from `base`."""
    merging = JsonMerge(is_indivisible=lambda path: path not in ((), ("blocks",)))
    own, saved = editor_tree(mine), editor_tree(theirs)
    content = merging.of(editor_tree(base), own, saved)
    differing = [name for name in own | content if own.get(name) != content.get(name)]
    differing += [f"blocks/{block['id']}" for block in content["blocks"] if block not in own["blocks"]]
    return MergedDocument(content, saved, differing, [_in_words(theirs, path) for path in merging.clashes])


def _in_words(content: DocumentContent, path: Path) -> str:
    """Say what the document has at a place: its text if it has any, and otherwise what became of it."""
    match path:
        case ("blocks",):
            return str(Message("The blocks are in another order."))
        case ("blocks", block_id):
            block = next((block for block in content.blocks if block.id == block_id), None)
            if not block:
                return str(Message("A block that you changed has been deleted."))
            words = _plain_text([line for lines in block.texts() for line in lines])
            return words or str(Message("A block without text has other settings."))
        case ("header" | "footer" as name,):
            words = _plain_text(getattr(content, name))
        case ("title" | "description" as name,):
            words = getattr(content, name)
        case _:
            words = ""
    return words or str(Message("The page has other settings."))


def _plain_text(lines: Lines) -> str:
    return "\n".join("".join("[…]" if run.variable else run.text for run in line) for line in lines).strip()
