"""The manual's pages: list, search, read, write, import and delete articles."""

import uuid

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from flask_wtf.file import FileField
from wtforms import BooleanField, SelectField, TextAreaField
from wtforms.validators import Optional

from tenant_app.assistant.manual import article_import, article_markdown, article_search, articles
from tenant_app.assistant.manual.articles import CATEGORIES, READ_MANUAL, WRITE_MANUAL
from tenant_app.assistant.manual.models import Article, Category
from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.db.database import db
from tenant_app.core.web import form_inputs
from tenant_app.definition.messages import Message
from tenant_app.definition.text import LOCALES, folded, pick
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.recordkeeping.trash import trash

blueprint = Blueprint("manual", __name__, url_prefix=f"{WORKSPACE_PAGES}/manual")
blueprint.context_processor(lambda: {"CATEGORIES": CATEGORIES})


def _category() -> SelectField:
    return SelectField(
        Message("Category"),
        choices=form_inputs.translated_choices(
            {category.value: label for category, label in CATEGORIES.items()}
        ),
    )


class ArticleForm(form_inputs.PageForm):
    """An article's texts in both languages, and who may read it."""

    title_en = form_inputs.text_line(
        Message("Title in English"), required=False, length=articles.LONGEST_TITLE
    )
    body_en = TextAreaField(Message("Text in English"), default="")
    title_es = form_inputs.text_line(
        Message("Title in Spanish"), required=False, length=articles.LONGEST_TITLE
    )
    body_es = TextAreaField(Message("Text in Spanish"), default="")
    written_in = SelectField(
        Message("Written in"),
        choices=language.LANGUAGES,
        validators=[Optional()],
        description=Message("When you change the text in this language, its translation needs checking."),
    )
    category = _category()
    managers_only = BooleanField(Message("Only for managers"))
    everywhere = BooleanField(Message("For every location"))


class FileForm(form_inputs.PageForm):
    """A file to import as an article, or as one of its translations."""

    file = FileField(
        Message("File"), description=Message("Markdown, DOCX or PDF. Only the text is imported.")
    )
    language = form_inputs.language_choice()
    category = _category()


@blueprint.get("")
@requires(READ_MANUAL)
def index() -> ResponseReturnValue:
    """List the articles, or with `?q=` search them."""
    query = request.args.get("q", "").strip()[:200]
    listed = () if query else articles.listing(access())
    return render_template(
        "assistant/manual/index.html",
        query=query,
        hits=article_search.search(access(), query) if query else (),
        articles=sorted(listed, key=lambda article: folded(pick(article.title, language.preferred()))),
    )


@blueprint.get("/<uuid:article_id>")
@requires(READ_MANUAL)
def show(article_id: uuid.UUID) -> ResponseReturnValue:
    """Show an article in the language that is asked for, or else in the best one that it has."""
    article = articles.by_id(access(), article_id)
    wanted = (request.args.get("language", ""), *language.preferred(), *LOCALES)
    tag = next((choice for choice in wanted if choice in article.body), language.current())
    return render_template(
        "assistant/manual/article.html",
        article=article,
        tag=tag,
        out_of_date={other for text in articles.texts_of(article).values() for other in text.out_of_date},
        html=article_markdown.as_html(article.body.get(tag, "")),
    )


def _article_form(article: Article | None) -> ArticleForm:
    if not article:
        return ArticleForm(written_in=language.current())
    texts = articles.texts_of(article)
    words = {f"{name}_{tag}": text.words_in(tag) for name, text in texts.items() for tag in LOCALES}
    return ArticleForm(obj=article, written_in=articles.own_language(article), **words)


def _save_from(form: ArticleForm, article: Article) -> None:
    """Save the posted article. Saving one that was imported marks it as checked."""
    article.category, article.managers_only = Category(form.category.data), form.managers_only.data
    article.everywhere = form.everywhere.data and access().workspace.is_head_office
    article.unchecked, article.trouble = False, None
    titles = {tag: form[f"title_{tag}"].data or "" for tag in LOCALES}
    bodies = {tag: form[f"body_{tag}"].data or "" for tag in LOCALES}
    articles.save_texts(article, titles, bodies, form.written_in.data or "", request.form.getlist("confirm"))


@blueprint.route("/new", methods=["GET", "POST"], defaults={"article_id": None}, endpoint="new")
@blueprint.route("/<uuid:article_id>/edit", methods=["GET", "POST"])
@requires(WRITE_MANUAL)
def edit(article_id: uuid.UUID | None) -> ResponseReturnValue:
    """Write a new article or edit one.

    A save is refused if the article has changed since the page was drawn.
    """
    article = articles.for_editing(access(), article_id) if article_id else None
    form, version = _article_form(article), article and article.row_version
    is_stale = request.method == "POST" and request.form.get("version", version, int) != version
    if form.validate_on_submit() and not is_stale:
        with form.showing_refusals():
            saved = article or Article(workspace_id=access().workspace.id)
            _save_from(form, saved)
            flash(gettext("Saved."))
            return redirect(url_for(".show", article_id=saved.id))
        # The save was refused after the article had been changed, and the request would commit that.
        db.session.rollback()
    page = render_template(
        "assistant/manual/edit.html",
        form=form,
        article=article,
        version=version,
        is_stale=is_stale,
        texts=articles.texts_of(article) if article else {},
    )
    return page, 409 if is_stale else form.status


@blueprint.route("/import", methods=["GET", "POST"], defaults={"article_id": None}, endpoint="upload")
@blueprint.route("/<uuid:article_id>/import", methods=["GET", "POST"])
@requires(WRITE_MANUAL)
def add_file(article_id: uuid.UUID | None) -> ResponseReturnValue:
    """Import a file as a new article, or as a translation of an existing one."""
    article = articles.for_editing(access(), article_id) if article_id else None
    lacking = (tag for tag in (language.current(), *LOCALES) if not article or tag not in article.body)
    form = FileForm(language=next(lacking, "en"))
    if article:
        del form["category"]
    if form.validate_on_submit():
        with form.showing_refusals():
            saved = article or Article(
                workspace_id=access().workspace.id, category=Category(form.category.data), unchecked=True
            )
            article_import.start_import(saved, form.language.data, request.files.get("file"))
            return redirect(url_for(".show", article_id=saved.id, language=form.language.data))
    return render_template("assistant/manual/import.html", form=form), form.status


@blueprint.post("/<uuid:article_id>/delete")
@requires(WRITE_MANUAL)
def delete(article_id: uuid.UUID) -> ResponseReturnValue:
    trash.discard(articles.for_editing(access(), article_id))
    flash(gettext("Moved to the trash."))
    return redirect(url_for(".index"))
