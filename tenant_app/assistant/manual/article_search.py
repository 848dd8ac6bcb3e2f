"""Search the manual, and return the best passage of each matching article.

The database finds the articles that have any of the words. Their passages are then ranked in Python.
"""

import functools
import re
import textwrap
from typing import NamedTuple

from tenant_app.core import language, ranking
from tenant_app.core.database import db
from tenant_app.core.links import path_for
from tenant_app.definition.text import pick
from tenant_app.manual import articles, markup
from tenant_app.manual.markup import Passage
from tenant_app.manual.models import Article, Category
from tenant_app.tenants.access import Access

OWN_LANGUAGE = 1.15
"""Raises scores in the reader's language, so that of two translations that match alike they get theirs."""


class Hit(NamedTuple):
    """A passage of an article in one language, with its words counted for ranking."""

    article: Article
    language: str
    passage: Passage
    bag: ranking.Bag

    @property
    def title(self) -> str:
        """Return the article's title, followed by the passage's heading if that differs."""
        title = pick(self.article.title, [self.language])
        return f"{title}: {self.passage.heading}" if self.passage.heading not in ("", title) else title

    def excerpt(self, query: str) -> str:
        """Return a short excerpt, from the first sentence that has a word of the query."""
        wanted = {stem for term in ranking.terms_of(query) for stem in term}
        sentences = re.split(r"(?<=[.!?])\s+|\n", self.passage.text)
        first = next(
            (
                index
                for index, sentence in enumerate(sentences)
                if wanted & ranking.bag_of(sentence).counts.keys()
            ),
            0,
        )
        return textwrap.shorten(" ".join(sentences[first:]), 240, placeholder="…")

    def path(self, access: Access) -> str:
        """Return the link to the passage's place in the article."""
        path = path_for(
            "manual.show",
            workspace_id=access.workspace.id,
            article_id=self.article.id,
            language=self.language,
        )
        return f"{path}#{self.passage.anchor}" if self.passage.anchor else path


@functools.lru_cache(maxsize=256)
def _passages(title: str, body: str) -> list[tuple[Passage, ranking.Bag]]:
    """Return an article's passages with their word counts. A word in the title or a heading counts twice."""
    return [
        (passage, ranking.bag_of(f"{title} {passage.heading} " * 2 + passage.text))
        for passage in markup.passages(body)
    ]


def search(access: Access, query: str, category: Category | None = None, most: int = 20) -> list[Hit]:
    """Return the best passage of each matching article that the user may read, the best first."""
    stems = sorted({stem for term in ranking.terms_of(query) for stem in term})
    matching = articles.readable(access, category, finished=True).where(Article.stems.overlap(stems))
    hits = (
        Hit(article, tag, *passage)
        for article in db.session.scalars(matching.order_by(Article.created_at))
        for tag in sorted(article.body.keys() | article.title.keys())
        for passage in _passages(article.title.get(tag, ""), article.body.get(tag, ""))
    )
    own_language = language.current()
    scored = ranking.ranked(query, hits, lambda hit: hit.bag)
    best: dict[Article, Hit] = {}
    for _, hit in sorted(
        scored, key=lambda pair: -pair[0] * (OWN_LANGUAGE if pair[1].language == own_language else 1)
    ):
        best.setdefault(hit.article, hit)
    return list(best.values())[:most]
