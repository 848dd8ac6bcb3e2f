"""Searching the manual. The database finds articles with any of the words, whose passages are then ranked."""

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
"""Of two translations that match alike, the reader gets theirs."""


class Hit(NamedTuple):
    article: Article
    language: str
    passage: Passage
    bag: ranking.Bag

    @property
    def title(self) -> str:
        title = pick(self.article.title, [self.language])
        return f"{title}: {self.passage.heading}" if self.passage.heading not in ("", title) else title

    def excerpt(self, query: str) -> str:
        """From the first sentence that has one of its words."""
        wanted, sentences = (
            {stem for term in ranking.terms_of(query) for stem in term},
            re.split(r"(?<=[.!?])\s+|\n", self.passage.text),
        )
        first = next(
            (at for at, one in enumerate(sentences) if wanted & ranking.bag_of(one).counts.keys()), 0
        )
        return textwrap.shorten(" ".join(sentences[first:]), 240, placeholder="…")

    def path(self, access: Access) -> str:
        path = path_for(
            "manual.show",
            workspace_id=access.workspace.id,
            article_id=self.article.id,
            language=self.language,
        )
        return f"{path}#{self.passage.anchor}" if self.passage.anchor else path


@functools.lru_cache(maxsize=256)
def _passages(title: str, body: str) -> list[tuple[Passage, ranking.Bag]]:
    """A word in a title or a heading counts twice."""
    return [(one, ranking.bag_of(f"{title} {one.heading} " * 2 + one.text)) for one in markup.passages(body)]


def search(access: Access, query: str, category: Category | None = None, most: int = 20) -> list[Hit]:
    """The best passage of each article that the user may read, the best first."""
    stems = sorted({stem for term in ranking.terms_of(query) for stem in term})
    having = articles.readable(access, category, finished=True).where(Article.stems.overlap(stems))
    hits = (
        Hit(article, tag, *passage)
        for article in db.session.scalars(having.order_by(Article.created_at))
        for tag in sorted(article.body.keys() | article.title.keys())
        for passage in _passages(article.title.get(tag, ""), article.body.get(tag, ""))
    )
    own = language.current()
    scored = ranking.ranked(query, hits, lambda hit: hit.bag)
    best: dict[Article, Hit] = {}
    for _, hit in sorted(
        scored, key=lambda pair: -pair[0] * (OWN_LANGUAGE if pair[1].language == own else 1)
    ):
        best.setdefault(hit.article, hit)
    return list(best.values())[:most]
