"""Each address names the kind of list that it was reached from, and leads back there."""

import uuid

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from wtforms import RadioField, SelectField

from tenant_app.core import inputs
from tenant_app.core.access import requires
from tenant_app.core.refusals import found
from tenant_app.definition.messages import Message
from tenant_app.organizing import filing
from tenant_app.organizing.cabinet import Cabinet
from tenant_app.organizing.filing import ORGANIZE
from tenant_app.organizing.models import Folder
from tenant_app.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.trash import trash

blueprint = Blueprint("organizing", __name__, url_prefix=f"{WORKSPACE_PAGES}/organize/<listed>")


class FolderForm(inputs.PageForm):
    name = inputs.line(Message("Name"), length=60)
    parent = SelectField(Message("Inside"), coerce=inputs.optional_id)


class TagForm(inputs.PageForm):
    name = inputs.line(Message("Name"), length=40)
    color = RadioField(Message("Color"), choices=inputs.named(filing.COLORS), default="gray")


class FilingForm(inputs.PageForm):
    folder = SelectField(Message("Folder"), coerce=inputs.optional_id)
    tags = inputs.ids(Message("Tags"))


def _open(listed: str) -> tuple[filing.Kind, Cabinet]:
    return found(filing.KINDS.get(listed)), filing.for_change(access())


def _choices(cabinet: Cabinet, but: Folder | None = None) -> dict[str, str]:
    folders = (one for one in cabinet.folders.values() if but not in cabinet.path(one))
    return {"": gettext("No folder")} | {str(one.id): cabinet.address(one) for one in folders}


def _back(kind: filing.Kind, folder_id: uuid.UUID | None = None) -> ResponseReturnValue:
    return redirect(url_for(kind.endpoint, folder=folder_id))


@blueprint.route("/folders/new", methods=["GET", "POST"], defaults={"folder_id": None})
@blueprint.route("/folders/<uuid:folder_id>", methods=["GET", "POST"])
@requires(ORGANIZE)
def edit_folder(listed: str, folder_id: uuid.UUID | None) -> ResponseReturnValue:
    kind, cabinet = _open(listed)
    folder = found(cabinet.folders.get(folder_id)) if folder_id else None
    form = FolderForm(
        obj=folder, parent=folder.parent_id if folder else request.args.get("folder", type=uuid.UUID)
    )
    form.parent.choices = _choices(cabinet, folder)
    if form.validate_on_submit():
        with form.showing_refusals():
            saved = filing.save_folder(cabinet, folder, form.name.data, cabinet.folders.get(form.parent.data))
            return _back(kind, saved.parent_id)
    return render_template("organizing/folder.html", kind=kind, form=form, folder=folder), form.status


@blueprint.post("/folders/<uuid:folder_id>/delete")
@requires(ORGANIZE)
def delete_folder(listed: str, folder_id: uuid.UUID) -> ResponseReturnValue:
    kind, cabinet = _open(listed)
    trash.discard(folder := found(cabinet.folders.get(folder_id)))
    flash(gettext("Moved to the trash."))
    return _back(kind, folder.parent_id)


@blueprint.route("/tags", methods=["GET", "POST"], defaults={"tag_id": None})
@blueprint.route("/tags/<uuid:tag_id>", methods=["GET", "POST"])
@requires(ORGANIZE)
def edit_tag(listed: str, tag_id: uuid.UUID | None) -> ResponseReturnValue:
    """With no tag named, it lists them and adds one."""
    kind, cabinet = _open(listed)
    form = TagForm(obj=(tag := found(cabinet.tags.get(tag_id)) if tag_id else None))
    if form.validate_on_submit():
        with form.showing_refusals():
            filing.save_tag(cabinet, tag, **form.data)
            return redirect(url_for(".edit_tag", listed=listed, tag_id=None))
    return render_template(
        "organizing/tags.html", kind=kind, form=form, tag=tag, tags=cabinet.tags.values()
    ), form.status


@blueprint.post("/tags/<uuid:tag_id>/delete")
@requires(ORGANIZE)
def delete_tag(listed: str, tag_id: uuid.UUID) -> ResponseReturnValue:
    trash.discard(found(_open(listed)[1].tags.get(tag_id)))
    flash(gettext("Moved to the trash."))
    return redirect(url_for(".edit_tag", listed=listed, tag_id=None))


@blueprint.route("/items/<uuid:item_id>", methods=["GET", "POST"])
@requires(ORGANIZE)
def file(listed: str, item_id: uuid.UUID) -> ResponseReturnValue:
    kind, cabinet = _open(listed)
    item, folder = kind.load(access(), item_id), cabinet.folder_of(item_id)
    form = FilingForm(folder=folder and folder.id, tags=[tag.id for tag in cabinet.tags_of(item_id)])
    form.folder.choices, form.tags.choices = (
        _choices(cabinet),
        {str(tag.id): tag.name for tag in cabinet.tags.values()},
    )
    if form.validate_on_submit():
        tags = [cabinet.tags[tag_id] for tag_id in form.tags.data or ()]
        filing.file(cabinet, item_id, cabinet.folders.get(form.folder.data), tags)
        flash(gettext("Saved."))
        return _back(kind, folder.id if folder else None)
    return render_template("organizing/item.html", kind=kind, form=form, title=kind.title(item)), form.status


@blueprint.post("/move")
@requires(ORGANIZE)
def move(listed: str) -> ResponseReturnValue:
    """What a drag sends: a folder or a thing, and the folder that it was dropped on, if not the top."""
    kind, cabinet = _open(listed)
    moved, into = (request.form.get(name, type=uuid.UUID) for name in ("moved", "into"))
    target = found(cabinet.folders.get(into)) if into else None
    if folder := cabinet.folders.get(found(moved)):
        filing.save_folder(cabinet, folder, folder.name, target)
    else:
        filing.file(cabinet, kind.load(access(), found(moved)).id, target)
    return "", 204
