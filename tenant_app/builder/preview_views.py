"""The builder's Preview tab: see a form's newest version as any role would, and send test submissions."""

import uuid
from collections.abc import Iterable
from dataclasses import replace

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from markupsafe import Markup

from tenant_app.builder import sample_answers
from tenant_app.builder.sample_answers import SampleAnswers
from tenant_app.builder.workbench import builder_blueprint
from tenant_app.core import language
from tenant_app.core.authorization import Role, requires
from tenant_app.definition import audiences, translations
from tenant_app.definition.answer_validation import Questionnaire
from tenant_app.definition.publish_checks import checks
from tenant_app.definition.schema import Definition
from tenant_app.filling import page_submits
from tenant_app.filling.form_page import FormPage
from tenant_app.forms import catalog, drafts, policy, versions
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import BUILD, FILL
from tenant_app.organizations.tenants.guard import access
from tenant_app.submissions.erasure import preview_submissions
from tenant_app.submissions.writing.write_types import FillTarget, WriteIntent

blueprint = builder_blueprint("preview", "preview")


def _query_choice(name: str, choices: Iterable[str], default: str) -> str:
    """Return the query parameter `name` if it is one of the choices, and otherwise the default."""
    return next((choice for choice in choices if choice == request.args.get(name)), default)


def _languages(definition: Definition) -> list[str]:
    return sorted({*language.LANGUAGES, *translations.languages_in(definition)})


def _roles() -> dict[str, str]:
    """Return the labels of the roles to preview as, by key.

    A custom role is previewed as a crew member who holds it, so its key is "crew", a space and its own key.
    """
    built_in = {role.value: str(role.label) for role in Role}
    custom = {key: name for key, name in audiences.names().items() if key not in built_in}
    return built_in | {f"{Role.CREW} {key}": f"{Role.CREW.label} + {name}" for key, name in custom.items()}


def _preview_options(definition: Definition) -> dict[str, str]:
    """Return the width, role and language that the query string asks for."""
    return {
        "width": _query_choice("width", ["desktop"], "phone"),
        "role": _query_choice("role", _roles(), "crew"),
        "language": _query_choice("language", _languages(definition), language.current()),
    }


def _blank_form(form: Form, definition: Definition) -> FormPage:
    """Return the empty form, with the rights that the chosen role would have once it is published."""
    language.fall_back_to(definition.language)
    rights = policy.rights(
        policy.after_publishing(form.field_policy, definition),
        {*_preview_options(definition)["role"].split()},
    )
    return FormPage(Questionnaire.of(definition), rights, form.revision)


def _page(
    form: Form, definition: Definition, sheet: FormPage | None, samples: SampleAnswers | None = None
) -> str:
    """Render the tab. The form is drawn in the chosen language, and the page around it in the user's."""
    look = _preview_options(definition)
    with language.override(look["language"]):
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
        samples=samples,
        faults=list(checks.publish_faults(definition)),
        trials=preview_submissions.of_form(form),
    )


@blueprint.get("")
@requires(BUILD)
def page(form_id: uuid.UUID) -> ResponseReturnValue:
    """Show the preview, with `?samples` filled in. An unfinished form is not drawn; its faults are listed."""
    form = catalog.for_editing(access(), form_id)
    definition = drafts.latest_definition(form)
    if any(checks.publish_faults(definition)):
        return _page(form, definition, None)
    with language.override(_preview_options(definition)["language"]):
        sheet = _blank_form(form, definition).with_defaults(access(), language.preferred())
        samples = sample_answers.fill(access(), sheet) if "samples" in request.args else None
    return _page(form, definition, samples.sheet if samples else sheet, samples)


@blueprint.post("")
@requires(BUILD)
def submit(form_id: uuid.UUID) -> ResponseReturnValue:
    """Store the previewed form's answers as a test submission."""
    form = catalog.for_editing(access(), form_id)
    definition = checks.check(versions.newest(form).definition)
    look, sheet = _preview_options(definition), _blank_form(form, definition).as_posted(request.form)

    def write() -> str:
        filling = FillTarget(form, versions.for_testing(form), tested_as=look["role"])
        trial = page_submits.write(
            access(), filling, replace(sheet, key=f"test-{sheet.key}"), WriteIntent.SUBMIT
        ).stored
        return url_for("submissions.show", submission_id=trial.id)

    return page_submits.submit_or_redraw(sheet, write, lambda refused: _page(form, definition, refused))


@blueprint.post("/clear")
@requires(BUILD)
def clear(form_id: uuid.UUID) -> ResponseReturnValue:
    """Delete the form's test submissions."""
    preview_submissions.clear(catalog.for_editing(access(), form_id))
    flash(gettext("The test submissions were deleted."))
    return redirect(url_for(".page", form_id=form_id))
