"""The background job that converts an uploaded file to an article."""

import uuid

from tenant_app.assistant.manual import article_import
from tenant_app.assistant.manual.models import Article
from tenant_app.core.db.database import db
from tenant_app.core.events import Subscriptions

subscriptions = Subscriptions()


@subscriptions.on(article_import.UPLOADED, name="read_article_file", queue="pdf")
def read_article_file(article_id: uuid.UUID) -> None:
    if (article := db.session.get(Article, article_id, with_for_update=True)) and article.importing:
        article_import.finish_import(article)
