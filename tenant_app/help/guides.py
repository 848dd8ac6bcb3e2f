"""Reads the guides. Each `##` section is a help page, and its first paragraph is its screen's note.

A translation has the same sections in the same order. Block quotes are for operators and developers, and
are left out, as are links to the rest of the docs.
"""

import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass

from markdown_it import MarkdownIt
from markupsafe import Markup

from tenant_app.core import bundled
from tenant_app.core.links import path_for

FOLDER = bundled.TEMPLATES.parent / "docs" / "guides"
ROLES = ("crew", "manager", "owner")

_PARSER = MarkdownIt("commonmark", {"html": False}).enable("table")
_LINK = re.compile(r"\[([^][]+)\]\(([^()#]*)#?([^()]*)\)")


@dataclass(frozen=True)
class Topic:
    slug: str
    """From the English heading, in every language."""
    title: str
    note: Markup
    rest: Markup
    """Its links end in `?back=`, for the page to complete."""


@dataclass(frozen=True)
class Guide:
    title: str
    topics: tuple[Topic, ...]


def anchor(heading: str) -> str:
    """As GitHub makes it, so that one link serves there and here."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


@functools.cache
def source(role: str, language: str) -> tuple[str, dict[str, str]]:
    """A guide's title, and its sections' Markdown by heading."""
    text = (FOLDER / ("" if language == "en" else language) / f"{role}.md").read_text("utf-8")
    top, *parts = re.split(r"^## (.+)\n", re.sub(r"(?m)^>.*\n", "", text), flags=re.MULTILINE)
    return top.partition("\n")[0].removeprefix("# "), dict(zip(parts[::2], parts[1::2], strict=True))


def _slugs(role: str, language: str) -> dict[str, str]:
    """By the anchor that each topic has in this language."""
    return dict(zip(*(map(anchor, source(role, one)[1]) for one in (language, "en")), strict=True))


def _topics(role: str, language: str) -> Iterator[Topic]:
    def relink(link: re.Match[str]) -> str:
        target = link[2].removesuffix(".md") or role
        if target not in ROLES:
            return link[1]
        return f"[{link[1]}]({path_for('help.topic', slug=_slugs(target, language)[link[3]], back='')})"

    for heading, text in source(role, language)[1].items():
        note, _, rest = _LINK.sub(relink, text).strip().partition("\n\n")
        html = _PARSER.render(re.sub(r"(?m)^###", "##", rest))
        slug = _slugs(role, language)[anchor(heading)]
        yield Topic(slug, heading, Markup(_PARSER.renderInline(note)), Markup(html))


@functools.cache
def guides(language: str) -> dict[str, Guide]:
    return {role: Guide(source(role, language)[0], tuple(_topics(role, language))) for role in ROLES}


@functools.cache
def topics(language: str) -> dict[str, Topic]:
    return {topic.slug: topic for guide in guides(language).values() for topic in guide.topics}
