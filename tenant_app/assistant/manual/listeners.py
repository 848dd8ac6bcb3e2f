"""The background job that converts an uploaded file to an article."""

import uuid

from tenant_app.core.database import db
from tenant_app.manual import importing
from tenant_app.manual.models import Article


@importing.UPLOADED.listener("pdf", name="read_article_file")
def read_article_file(article_id: uuid.UUID) -> None:
    if (article := db.session.get(Article, article_id, with_for_update=True)) and article.importing:
        importing.finish(article)
