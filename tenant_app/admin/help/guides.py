"""Read the user guides in docs/guides, and render each `##` section as a help topic.

A section's first paragraph is also the note on its screen. A translation has the same sections in the same
order. Block quotes are for operators and developers and are left out, as are links to the rest of the docs.
"""

import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass

from markdown_it import MarkdownIt
from markupsafe import Markup

from tenant_app.core import resource_paths
from tenant_app.core.web.site_urls import path_for

FOLDER = resource_paths.TEMPLATES.parent / "docs" / "guides"
ROLES = ("crew", "manager", "owner")

_PARSER = MarkdownIt("commonmark", {"html": False}).enable("table")
_LINK = re.compile(r"\[([^][]+)\]\(([^()#]*)#?([^()]*)\)")


@dataclass(frozen=True)
class Topic:
    """Holds one section of a guide: its first paragraph as `note`, and the others as `rest`."""

    slug: str
    """Made from the English heading, so it is the same in every language."""
    title: str
    note: Markup
    rest: Markup
    """Its links end in `?back=`, which the page completes."""


@dataclass(frozen=True)
class Guide:
    """Holds the topics for one role."""

    title: str
    topics: tuple[Topic, ...]


def anchor(heading: str) -> str:
    """Return a heading's anchor as GitHub makes it, so that one link works there and here."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


@functools.cache
def source(role: str, language: str) -> tuple[str, dict[str, str]]:
    """Return a guide's title, and the Markdown of its sections by heading."""
    text = (FOLDER / ("" if language == "en" else language) / f"{role}.md").read_text("utf-8")
    top, *parts = re.split(r"^## (.+)\n", re.sub(r"(?m)^>.*\n", "", text), flags=re.MULTILINE)
    return top.partition("\n")[0].removeprefix("# "), dict(zip(parts[::2], parts[1::2], strict=True))


def _slugs(role: str, language: str) -> dict[str, str]:
    """Return each topic's slug, by the anchor that it has in this language."""
    headings, english_headings = source(role, language)[1], source(role, "en")[1]
    return dict(zip(map(anchor, headings), map(anchor, english_headings), strict=True))


def _topics(role: str, language: str) -> Iterator[Topic]:
    def relink(link: re.Match[str]) -> str:
        """Point a link between guides at its help page, and reduce any other link to its text."""
        target = link[2].removesuffix(".md") or role
        if target not in ROLES:
            return link[1]
        return f"[{link[1]}]({path_for('help.topic', slug=_slugs(target, language)[link[3]], back='')})"

    for heading, text in source(role, language)[1].items():
        note, _, rest = _LINK.sub(relink, text).strip().partition("\n\n")
        # Each topic is a page of its own, so its subheadings move up a level.
        html = _PARSER.render(re.sub(r"(?m)^###", "##", rest))
        slug = _slugs(role, language)[anchor(heading)]
        yield Topic(slug, heading, Markup(_PARSER.renderInline(note)), Markup(html))


@functools.cache
def guides(language: str) -> dict[str, Guide]:
    """Return the guides by role."""
    return {role: Guide(source(role, language)[0], tuple(_topics(role, language))) for role in ROLES}


@functools.cache
def topics(language: str) -> dict[str, Topic]:
    """Return the topics of all guides by slug."""
    return {topic.slug: topic for guide in guides(language).values() for topic in guide.topics}
