import uuid

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from wtforms import SelectField

from tenant_app.core import inputs
from tenant_app.core.access import requires
from tenant_app.core.refusals import found
from tenant_app.definition.messages import Message
from tenant_app.directory import people
from tenant_app.directory.models import Person
from tenant_app.directory.people import ADD_PEOPLE, DELETE_PEOPLE, MANAGE_PEOPLE, READ_PEOPLE
from tenant_app.tenants import field_rights, members
from tenant_app.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.trash import trash

blueprint = Blueprint("people", __name__, url_prefix=f"{WORKSPACE_PAGES}/people")


@blueprint.app_template_global()
def people_by_id() -> dict[str, str]:
    return {str(person.id): person.name for person in people.listing(access())}


class PersonForm(inputs.PageForm):
    name = inputs.line(Message("Name"))
    email = inputs.line(Message("E-mail"), required=False, length=254, render_kw={"type": "email"})
    phone = inputs.line(Message("Phone"), required=False, render_kw={"type": "tel"})
    user_id = SelectField(
        Message("Signs in as"),
        coerce=inputs.optional_id,
        validate_choice=False,
        description=Message("That member can read every submission that is about this person."),
    )


@blueprint.get("")
@requires(READ_PEOPLE)
def index() -> ResponseReturnValue:
    unreadable = field_rights.unreadable(access(), people.PEOPLE)
    return render_template("directory/people.html", people=people.listing(access()), unreadable=unreadable)


@blueprint.route("/new", methods=["GET", "POST"])
@requires(ADD_PEOPLE)
def new() -> ResponseReturnValue:
    return _edit(None)


@blueprint.route("/<uuid:person_id>", methods=["GET", "POST"])
@requires(MANAGE_PEOPLE)
def edit(person_id: uuid.UUID) -> ResponseReturnValue:
    return _edit(found(people.by_id(access(), person_id)))


def _edit(person: Person | None) -> ResponseReturnValue:
    form = PersonForm(obj=person)
    choices = {"": gettext("Nobody")} | {str(member.user_id): member.name for member in members.of(access())}
    if person and person.user_id:
        choices.setdefault(str(person.user_id), person.name)  # An admin who works from the head office.
    form.user_id.choices = choices
    unseen = {
        name: getattr(person, name) for name in field_rights.unreadable(access(), people.PEOPLE) if person
    }
    for name in unseen:
        del form[name]
    if form.validate_on_submit():
        with form.showing_refusals():
            people.save(access(), person, **form.data, **unseen)
            flash(gettext("Saved."))
            return redirect(url_for(".index"))
    return render_template("directory/person.html", form=form, person=person), form.status


@blueprint.post("/<uuid:person_id>/delete")
@requires(DELETE_PEOPLE)
def delete(person_id: uuid.UUID) -> ResponseReturnValue:
    trash.discard(found(people.by_id(access(), person_id)))
    flash(gettext("Moved to the trash."))
    return redirect(url_for(".index"))
