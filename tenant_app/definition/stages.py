"""The order among the sections of a form that is submitted section by section."""

from collections.abc import Iterator

from tenant_app.definition import logic
from tenant_app.definition.faults import Fault
from tenant_app.definition.fields.layout import Section
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition, fault_in
from tenant_app.definition.text import pick


def sections(definition: Definition) -> dict[str, Section]:
    return {one.key: one for one in definition.fields if isinstance(one, Section) and definition.stages}


def sources(definition: Definition) -> dict[str, set[str]]:
    """By section, the others that must be sent first: its conditions, formulas or owner come from them."""
    home = {field.key: key for key, fields in definition.stages.items() for field in fields}
    graph, found = logic.dependencies(definition), {}
    for key, section in sections(definition).items():
        needed = [other for field in definition.stages[key] for other in graph[field.key]]
        needed += [definition.subject_key or ""] if section.filled_by == "subject" else []
        found[key] = {home[other] for other in needed if other in home} - {key}
    return found


def prerequisites(definition: Definition) -> dict[str, set[str]]:
    """By section, its sources and the one whose approval it waits for."""
    by_key = sections(definition)
    return {key: some | (by_key.keys() & {by_key[key].after}) for key, some in sources(definition).items()}


def needs_review(definition: Definition, key: str) -> bool:
    """Whatever its answers are."""
    by_key = sections(definition)
    return definition.review or by_key[key].review or any(other.after == key for other in by_key.values())


def faults(definition: Definition) -> Iterator[Fault]:
    by_key, graph = sections(definition), prerequisites(definition)
    if definition.by_section and not by_key:
        yield Fault("by_section", Message("Add a section, so that there is one to submit."))
    for position, (key, section) in enumerate(by_key.items()):
        loop = [other for other in sorted(graph[key]) if key in logic.reach(other, graph)]
        if section.after and section.after not in by_key:
            yield fault_in(key, Message("It waits for a section that is not on the form."), "after")
        elif loop:
            label = pick(by_key[loop[0]].label)
            yield fault_in(key, Message("It forms a cycle with “%(label)s”.", label=label), "after")
        elif position == 0 and (graph[key] or section.filled_by != "author" or section.optional):
            first = Message(
                "The first section starts the form, so it cannot wait, be optional or be handed off."
            )
            yield fault_in(key, first)
        elif section.optional and definition.lock:
            late = Message("A form that locks after submit cannot have an optional section.")
            yield fault_in(key, late, "optional")
        if section.filled_by == "subject" and (
            not definition.subject_key or "person" not in definition.subject_records
        ):
            nobody = Message("Add a “Person” field that says whom the submission is about.")
            yield fault_in(key, nobody, "filled_by")
