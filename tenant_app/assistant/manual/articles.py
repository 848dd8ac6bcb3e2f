"""Find the manual's articles that a user may read or edit, and save their titles and texts."""

import uuid
from collections.abc import Mapping, Sequence

import sqlalchemy as sa
from sqlalchemy.orm import defer

from tenant_app.assistant.manual.models import Article, Category
from tenant_app.core import bm25
from tenant_app.core.authorization import MANAGERS, Permission, Role
from tenant_app.core.db.database import db, store
from tenant_app.core.refusals import Invalid, found
from tenant_app.definition.messages import Message
from tenant_app.definition.text import LOCALES, normalize_lines, single_line
from tenant_app.organizations.tenants import capabilities
from tenant_app.organizations.tenants.access import Access
from tenant_app.recordkeeping.trash import trash

READ_MANUAL = Permission("manual.read", frozenset(Role), only_reads=True)
WRITE_MANUAL = Permission("manual.write", MANAGERS)

LONGEST_TITLE, LONGEST_BODY = 200, 200_000
CATEGORIES = {
    Category.POLICY: Message("Policies"),
    Category.STANDARDS: Message("Standards"),
    Category.STEPS_OF_SERVICE: Message("Steps of service"),
}

RECORD_KIND = capabilities.RecordKind("manual", Message("Manual"), None, None, WRITE_MANUAL, None)
"""What a custom role can be allowed to do with the manual."""
TRASH_KIND = trash.TrashKind(
    Article, Message("Article"), "book-open", WRITE_MANUAL, lambda article: article.title
)
"""How the trash lists and restores an article."""


def readable(
    access: Access, category: Category | None = None, *, finished: bool = False
) -> sa.Select[Article]:
    """Return a query for the articles that the user may read: the workspace's own and the whole tenant's.

    Those who write the manual also get the managers' articles, and their workspace's imports that nobody has
    checked yet. `finished` leaves those imports out.
    """
    is_here = Article.workspace_id == access.workspace.id
    query = sa.select(Article).where(sa.or_(is_here, Article.everywhere), Article.deleted_at.is_(None))
    query = query.filter_by(category=category) if category else query
    if not access.holds(WRITE_MANUAL):
        return query.where(~Article.managers_only, ~Article.unchecked)
    return query.where(~Article.unchecked if finished else sa.or_(is_here, ~Article.unchecked))


def listing(access: Access) -> Sequence[Article]:
    """Return the readable articles, without loading their bodies."""
    return db.session.scalars(readable(access).options(defer(Article.body))).all()


def by_id(access: Access, article_id: uuid.UUID) -> Article:
    return found(db.session.scalar(readable(access).filter_by(id=article_id)))


def for_editing(access: Access, article_id: uuid.UUID) -> Article:
    """Return one of the workspace's own articles, with its row locked."""
    query = readable(access).filter_by(id=article_id, workspace_id=access.workspace.id)
    return found(db.session.scalar(query.with_for_update()))


def save_texts(article: Article, titles: Mapping[str, str], bodies: Mapping[str, str]) -> None:
    """Validate and store an article's titles and bodies, each given by language, and index them for search.

    A language whose text is empty is left out.
    """
    article.title = {tag: words for tag in LOCALES if (words := single_line(titles.get(tag, "")))}
    article.body = {tag: words for tag in LOCALES if (words := normalize_lines(bodies.get(tag, "")))}
    if not article.title:
        raise Invalid.at("title_en", Message("Give it a title, in either language."))
    for name, texts, limit in (("title", article.title, LONGEST_TITLE), ("body", article.body, LONGEST_BODY)):
        for tag, words in texts.items():
            if len(words) > limit:
                raise Invalid.at(f"{name}_{tag}", Message("Use at most %(limit)s characters.", limit=limit))
    article.stems = sorted(bm25.bag_of(" ".join([*article.title.values(), *article.body.values()])).counts)
    store(article)
