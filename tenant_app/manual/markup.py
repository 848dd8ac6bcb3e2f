"""An article's Markdown, as a page and as passages. HTML in it stays text, and it shows no images."""

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

LONGEST_PASSAGE = 900

_PARSER = MarkdownIt("commonmark", {"html": False, "breaks": True}).enable("table").disable("image")


class Passage(NamedTuple):
    heading: str
    anchor: str
    text: str


def _tokens(markdown: str) -> list[Token]:
    """Its headings come below the page's own, skip no level, and are numbered for links."""
    tokens, above, count = _PARSER.parse(markdown), list[str](), 0
    for at, token in enumerate(tokens):
        token.attrs.pop("style", None)  # A table's alignment, which the content security policy would refuse.
        if token.type == "heading_open":
            above, count = [*(tag for tag in above if tag < token.tag), token.tag], count + 1
            token.tag = tokens[at + 2].tag = f"h{min(len(above) + 1, 6)}"
            token.attrs["id"] = f"part-{count}"
    return tokens


def as_html(markdown: str) -> Markup:
    return Markup(_PARSER.renderer.render(_tokens(markdown), _PARSER.options, {}))


def _words(token: Token) -> str:
    parts = token.children or [token]
    return "".join(" " if part.type.endswith("break") else part.content for part in parts).strip()


def passages(markdown: str) -> Iterator[Passage]:
    """Each under its heading, without marks."""
    tokens, heading, anchor, text = _tokens(markdown), "", "", ""
    for at, token in enumerate(tokens):
        if token.type == "heading_open":
            if text or heading:
                yield Passage(heading, anchor, text)
            heading, anchor, text = _words(tokens[at + 1]), str(token.attrs["id"]), ""
        elif token.content and tokens[at - 1].type != "heading_open":
            for piece in textwrap.wrap(_words(token), LONGEST_PASSAGE):
                if len(text) + len(piece) > LONGEST_PASSAGE:
                    yield Passage(heading, anchor, text)
                    text = ""
                text = f"{text}\n{piece}".strip()
    yield Passage(heading, anchor, text)
