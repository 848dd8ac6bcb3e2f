"""The background job that converts an uploaded file to an article."""

import uuid

from tenant_app.assistant.manual import article_import
from tenant_app.assistant.manual.models import Article
from tenant_app.core.db.database import db


@article_import.UPLOADED.listener("pdf", name="read_article_file")
def read_article_file(article_id: uuid.UUID) -> None:
    if (article := db.session.get(Article, article_id, with_for_update=True)) and article.importing:
        article_import.finish_import(article)
