"""Work out which sections must wait for which, in a form that is submitted section by section."""

from collections.abc import Iterator

from tenant_app.definition.expressions import logic
from tenant_app.definition.faults import Fault
from tenant_app.definition.fields.layout import Section
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition, fault_in
from tenant_app.definition.text import pick


def sections(definition: Definition) -> dict[str, Section]:
    """Return the sections by key, or nothing if the form is submitted in one piece."""
    return {
        field.key: field for field in definition.fields if isinstance(field, Section) and definition.stages
    }


def source_sections(definition: Definition) -> dict[str, set[str]]:
    """Return, for each section, the others that must be submitted first because it uses their answers.

    Its conditions and formulas may use them, and so may the choice of who fills it in.
    """
    section_by_field = {field.key: key for key, fields in definition.stages.items() for field in fields}
    graph, found = logic.dependencies(definition), {}
    for key, section in sections(definition).items():
        needed = [other for field in definition.stages[key] for other in graph[field.key]]
        needed += [definition.subject_key or ""] if section.filled_by == "subject" else []
        found[key] = {section_by_field[other] for other in needed if other in section_by_field} - {key}
    return found


def prerequisites(definition: Definition) -> dict[str, set[str]]:
    """Return, for each section, those whose answers it uses and the one whose approval it waits for."""
    by_key = sections(definition)
    return {
        key: needed | (by_key.keys() & {by_key[key].after})
        for key, needed in source_sections(definition).items()
    }


def needs_review(definition: Definition, key: str) -> bool:
    """Return whether the section needs review whatever its answers, as it does if another waits for it."""
    by_key = sections(definition)
    return definition.review or by_key[key].review or any(other.after == key for other in by_key.values())


def faults(definition: Definition) -> Iterator[Fault]:
    """Yield the faults in the sections' order and hand-offs, which stop the form from being published."""
    by_key, graph = sections(definition), prerequisites(definition)
    if definition.by_section and not by_key:
        yield Fault("by_section", Message("To submit section by section, add at least one section."))
    for position, (key, section) in enumerate(by_key.items()):
        loop = [other for other in sorted(graph[key]) if key in logic.reachable_from(other, graph)]
        if section.after and section.after not in by_key:
            yield fault_in(
                key,
                Message("This section waits for a section that is not on the form. Choose another one."),
                "after",
            )
        elif section.after == key:
            yield fault_in(key, Message("This section waits for itself. Choose another one."), "after")
        elif loop:
            label = pick(by_key[loop[0]].label)
            yield fault_in(
                key,
                Message(
                    "This section and “%(label)s” are waiting for each other. Change one of them.",
                    label=label,
                ),
                "after",
            )
        elif position == 0 and (graph[key] or section.filled_by != "author" or section.optional):
            first = Message(
                "The first section starts the form, so it cannot wait for another section, be optional, "
                "or be handed to someone else."
            )
            yield fault_in(key, first)
        elif section.optional and definition.lock:
            late = Message("A form that locks after submit cannot have an optional section.")
            yield fault_in(key, late, "optional")
        if section.filled_by == "subject" and (
            not definition.subject_key or "person" not in definition.subject_records
        ):
            nobody = Message("Add a “Person” field that says who the submission is about.")
            yield fault_in(key, nobody, "filled_by")
