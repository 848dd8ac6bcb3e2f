"""Import an article from an uploaded file: the request stores the file, and a worker converts it."""

import re
from pathlib import PurePath

from werkzeug.datastructures import FileStorage

from tenant_app.assistant.manual import article_markdown, articles, file_to_markdown
from tenant_app.assistant.manual.models import Article
from tenant_app.core.events import Event
from tenant_app.core.files import tenant_files
from tenant_app.core.refusals import Invalid
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.recordkeeping.imports import uploads

UPLOADED = Event("article.uploaded")


def start_import(article: Article, tag: str, file: FileStorage | None) -> None:
    """Store the upload and queue its conversion, for a new article or a language that one does not have yet.

    An article with no title takes the file's name for the time being.
    """
    content = uploads.content_of(file)
    if (article.body or {}).get(tag) or article.importing:
        raise Invalid.at(
            "language", Message("This article already has text in that language. Delete that text first.")
        )
    stem = PurePath((file and file.filename) or "").stem
    name = re.sub(r"[\W_]+", " ", stem).strip()[: articles.LONGEST_TITLE]
    article.importing, article.trouble = tag, None
    articles.save_texts(article, article.title or {tag: name or str(Message("Article"))}, article.body or {})
    tenant_files().write(article.file_key, content)
    UPLOADED.emit(article_id=article.id)


def finish_import(article: Article) -> None:
    """Convert the stored file to the article's text, or record why it cannot be, and delete the file.

    A heading on its first line becomes the title, unless a checked article has one in that language.
    """
    tag, article.importing = article.importing or "en", None
    try:
        text, titles = (
            file_to_markdown.as_markdown(tenant_files().read(article.file_key) or b""),
            article.title,
        )
        first, _, rest = text.partition("\n")
        if re.match(r"#{1,2} \S", first) and (article.unchecked or tag not in titles):
            heading = next(article_markdown.passages(first)).heading[: articles.LONGEST_TITLE]
            titles, text = titles | {tag: heading or "—"}, rest
        if len(text) > articles.LONGEST_BODY:
            raise Unreadable(file_to_markdown.TOO_LONG)
        # A text that someone saved in this language while the file waited wins over the file's.
        articles.save_texts(article, titles, {tag: text} | article.body)
    except Unreadable as why:
        article.trouble = why.message.template
    tenant_files().delete(article.file_key)
