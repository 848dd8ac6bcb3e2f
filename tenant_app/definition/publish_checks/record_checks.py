"""Check, before publishing, a form that reads from or writes to records such as people and suppliers."""

from collections.abc import Iterator

from tenant_app.definition.expressions import logic
from tenant_app.definition.faults import Fault
from tenant_app.definition.fields.lookups import TagsField
from tenant_app.definition.fields.signature import SignatureField
from tenant_app.definition.messages import Message
from tenant_app.definition.record_ties import TARGETS, Tie
from tenant_app.definition.schema import REGISTRATION_NEEDS, Definition, fault_in


def faults(definition: Definition) -> Iterator[Fault]:
    """Yield the faults in the form's ties to records, and those of a crew registration or a profile."""
    for key, tie in definition.ties.items():
        if why := _tie_fault(definition, key, tie):
            yield fault_in(key, why, "tie")
    always_written = {tie.to for key, tie in definition.ties.items() if definition.is_always_answered(key)}
    for name in REGISTRATION_NEEDS if definition.purpose == "crew_registration" else ():
        if name not in always_written:
            unmet = Message(
                "A crew registration needs a required question that is tied to the person’s “%(label)s”.",
                label=TARGETS[name].label,
            )
            yield Fault("purpose", unmet)
    if definition.purpose == "crew_registration" and definition.stages:
        yield Fault("purpose", Message("A crew registration cannot be submitted section by section."))
    if definition.purpose == "profile" and (definition.stages or definition.lock or _is_signed(definition)):
        final = Message(
            "A profile can be updated at any time, so it cannot be signed, locked, or submitted section "
            "by section."
        )
        yield Fault("purpose", final)


def _is_signed(definition: Definition) -> bool:
    return any(isinstance(field, SignatureField) for field in definition.fields)


def _tie_fault(definition: Definition, key: str, tie: Tie) -> Message | None:
    """Return why a question cannot be tied to this column, or None if it can."""
    question, target = definition.questions[key], tie.target
    if tie.to not in question.tie_targets():
        return Message("This kind of question cannot be tied to “%(label)s”.", label=target.label)
    if definition.anonymous:
        return Message("This form is anonymous. Tying a question to a record would show who answered.")
    if target.record in ("person", "supplier") and target.record not in definition.subject_records:
        return Message("Add a field that says which person or supplier the submission is about.")
    first = next(other for other, other_tie in definition.ties.items() if other_tie.to == tie.to)
    if first != key and not isinstance(question, TagsField):
        return Message("Another question is tied to “%(label)s”.", label=target.label)
    is_used = any(key in needed for needed in logic.dependencies(definition).values())
    if tie.keep == "record" and (is_used or question.unique or question.filterable or _is_signed(definition)):
        return Message(
            "A signature, condition, formula, filter or “No repeats” uses this answer. Choose “On the "
            "record and in the submission”."
        )
    return None
