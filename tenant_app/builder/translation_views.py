"""The builder's Translate tab, which shows each text of a form beside an input for its translation."""

import uuid

from flask import request
from flask.typing import ResponseReturnValue

from tenant_app.builder import translation_inputs
from tenant_app.builder.workbench import EditClash, Workbench, builder_blueprint, is_sent_from
from tenant_app.core.authorization import requires
from tenant_app.core.refusals import found
from tenant_app.definition import translations
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import normalize_lines
from tenant_app.forms.permissions import BUILD

blueprint = builder_blueprint("translating", "translate")


def target_language(definition: Definition) -> str:
    """Return the language that `?into=` names, or by default the first.

    Raise `NotFound` if it is not offered.
    """
    targets = translation_inputs.other_languages(definition)
    return found(next((tag for tag in targets if request.args.get("into", tag) == tag), None))


@blueprint.get("")
@requires(BUILD)
def page(form_id: uuid.UUID) -> ResponseReturnValue:
    bench = Workbench.visit(form_id)
    definition = bench.definition
    context = {
        "boxes": translation_inputs.into(definition, target_language(definition)),
        "into": target_language(definition),
        "targets": translation_inputs.other_languages(definition),
    }
    return bench.render("builder/translate.html", **context)


def _may_save(bench: Workbench, path: str, into: str, words: str) -> bool:
    """Raise `EditClash` if the text is gone, or if its translation is not what the page says that it `was`.

    The manager then chooses which to `keep`, and this returns whether that is their own.
    """
    box = next(
        (box for box in translation_inputs.into(bench.definition, into) if box.phrase.path == path), None
    )
    if box and normalize_lines(box.words) in (words, normalize_lines(request.form.get("was", box.words))):
        return True
    if choice := request.form.get("keep"):
        return choice == "mine"
    label = (box.phrase.original if box else request.form.get("source", ""))[:80]
    theirs, yours = (
        Message("%(label)s: %(why)s", label=label, why=text or "—")
        for text in (box.words if box else Message("Removed"), words)
    )
    raise EditClash([theirs], [yours], can_be_kept=box is not None)


@blueprint.post("")
@requires(BUILD)
def translate(form_id: uuid.UUID) -> ResponseReturnValue:
    """Save the translation of one text. `source` is the original that the page showed beside it."""
    bench, path = Workbench.open(form_id), request.form.get("path", "")
    into, words = (
        target_language(bench.definition),
        request.form.get("words", "").replace("\r\n", "\n").strip(),
    )
    sources = {path: normalize_lines(source)} if (source := request.form.get("source")) else {}
    if _may_save(bench, path, into, words):
        bench.change_translations(translations.translate_all(bench.definition, into, {path: words}, sources))
    if is_sent_from("edit"):
        # The Build tab is sending a translation that was kept on the device.
        return bench.render(panel=bench.panel)
    return bench.render("builder/_translated.html", boxes=translation_inputs.into(bench.definition, into))
