"""Render an article's Markdown as HTML, and split it into passages for search.

HTML in an article is shown as text, and images are not shown.
"""

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

LONGEST_PASSAGE = 900

_PARSER = MarkdownIt("commonmark", {"html": False, "breaks": True}).enable("table").disable("image")


class Passage(NamedTuple):
    """A short stretch of an article's plain text, with the heading above it and that heading's anchor."""

    heading: str
    anchor: str
    text: str


def _tokens(markdown: str) -> list[Token]:
    """Parse Markdown, and adjust its headings: they start at h2, skip no level, and get ids for links."""
    tokens, above, count = _PARSER.parse(markdown), list[str](), 0
    for index, token in enumerate(tokens):
        token.attrs.pop("style", None)  # A table's alignment, which the content security policy would refuse.
        if token.type == "heading_open":
            above, count = [*(tag for tag in above if tag < token.tag), token.tag], count + 1
            token.tag = tokens[index + 2].tag = f"h{min(len(above) + 1, 6)}"
            token.attrs["id"] = f"part-{count}"
    return tokens


def as_html(markdown: str) -> Markup:
    return Markup(_PARSER.renderer.render(_tokens(markdown), _PARSER.options, {}))


def _words(token: Token) -> str:
    parts = token.children or [token]
    return "".join(" " if part.type.endswith("break") else part.content for part in parts).strip()


def passages(markdown: str) -> Iterator[Passage]:
    """Yield the article as plain text, split at each heading and wherever a passage would grow too long."""
    tokens, heading, anchor, text = _tokens(markdown), "", "", ""
    for index, token in enumerate(tokens):
        if token.type == "heading_open":
            if text or heading:
                yield Passage(heading, anchor, text)
            heading, anchor, text = _words(tokens[index + 1]), str(token.attrs["id"]), ""
        elif token.content and tokens[index - 1].type != "heading_open":
            for piece in textwrap.wrap(_words(token), LONGEST_PASSAGE):
                if len(text) + len(piece) > LONGEST_PASSAGE:
                    yield Passage(heading, anchor, text)
                    text = ""
                text = f"{text}\n{piece}".strip()
    yield Passage(heading, anchor, text)
