"""The newest version as any role would get it, and test submissions of it."""

import uuid
from collections.abc import Iterable
from dataclasses import replace

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from markupsafe import Markup

from tenant_app.builder.workbench import builder_blueprint
from tenant_app.core import language
from tenant_app.core.access import Role, requires
from tenant_app.definition import audiences, checks, translations
from tenant_app.definition.answers import Questionnaire
from tenant_app.definition.schema import Definition
from tenant_app.filling import sending
from tenant_app.filling.sheet import Sheet
from tenant_app.forms import catalog, drafts, policy, versions
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import BUILD, FILL
from tenant_app.submissions import trials
from tenant_app.submissions.writes import Filling, Intent
from tenant_app.tenants.guard import access

blueprint = builder_blueprint("preview", "preview")


def _chosen(name: str, choices: Iterable[str], default: str) -> str:
    return next((choice for choice in choices if choice == request.args.get(name)), default)


def _languages(definition: Definition) -> list[str]:
    return sorted({*language.LANGUAGES, *translations.languages_in(definition)})


def _roles() -> dict[str, str]:
    """A custom role is tried as a crew member's. A space divides the two."""
    built_in = {role.value: str(role.label) for role in Role}
    custom = {key: name for key, name in audiences.names().items() if key not in built_in}
    return built_in | {f"{Role.CREW} {key}": f"{Role.CREW.label} + {name}" for key, name in custom.items()}


def _look(definition: Definition) -> dict[str, str]:
    return {
        "width": _chosen("width", ["desktop"], "phone"),
        "role": _chosen("role", _roles(), "crew"),
        "language": _chosen("language", _languages(definition), language.current()),
    }


def _blank(form: Form, definition: Definition) -> Sheet:
    language.fall_back_to(definition.language)
    rights = policy.rights(
        policy.after_publishing(form.field_policy, definition), {*_look(definition)["role"].split()}
    )
    return Sheet(Questionnaire.of(definition), rights, form.revision)


def _page(form: Form, definition: Definition, sheet: Sheet | None) -> str:
    look = _look(definition)
    with language.speaking(look["language"]):
        drawn = sheet and Markup(
            render_template("builder/_preview_sheet.html", sheet=sheet, definition=definition)
        )
    return render_template(
        "builder/preview.html",
        form=form,
        definition=definition,
        look=look,
        languages_offered=[(tag, language.name_of(tag)) for tag in _languages(definition)],
        roles=_roles().items(),
        role_fills=look["role"].split()[0] in FILL.roles
        and (not definition.fill or definition.fill.includes({*look["role"].split()})),
        drawn=drawn,
        faults=list(checks.unfinished(definition)),
        trials=trials.of_form(form),
    )


@blueprint.get("")
@requires(BUILD)
def page(form_id: uuid.UUID) -> ResponseReturnValue:
    form = catalog.for_editing(access(), form_id)
    definition = drafts.latest(form)
    if any(checks.unfinished(definition)):
        return _page(form, definition, None)
    with language.speaking(_look(definition)["language"]):
        sheet = _blank(form, definition).with_defaults(access(), language.wanted())
    return _page(form, definition, sheet)


@blueprint.post("")
@requires(BUILD)
def submit(form_id: uuid.UUID) -> ResponseReturnValue:
    form = catalog.for_editing(access(), form_id)
    definition = checks.check(versions.newest(form).definition)
    look, sheet = _look(definition), _blank(form, definition).as_posted(request.form)

    def write() -> str:
        filling = Filling(form, versions.for_testing(form), tested_as=look["role"])
        trial = sending.write(
            access(), filling, replace(sheet, key=f"test-{sheet.key}"), Intent.SUBMIT
        ).stored
        return url_for("submissions.show", submission_id=trial.id)

    return sending.attempt(sheet, write, lambda refused: _page(form, definition, refused))


@blueprint.post("/clear")
@requires(BUILD)
def clear(form_id: uuid.UUID) -> ResponseReturnValue:
    trials.clear(catalog.for_editing(access(), form_id))
    flash(gettext("The test submissions are gone."))
    return redirect(url_for(".page", form_id=form_id))
