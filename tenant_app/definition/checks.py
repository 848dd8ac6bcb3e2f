"""What must hold before a definition is published."""

from collections.abc import Collection, Iterator, Mapping

from tenant_app.definition import conditions
from tenant_app.definition.faults import Fault, Faulty, Unreadable
from tenant_app.definition.fields import Field
from tenant_app.definition.logic import compile_rule, dependencies
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition, fault_in, salvage
from tenant_app.definition.text import pick


def check(raw: object) -> Definition:
    """A definition that is fit to publish. Raises `Faulty` with every fault at once."""
    definition, malformed = salvage(raw)
    unread = {fault.field or "" for fault in malformed}
    if faults := [*malformed, *unfinished(definition, unread)]:
        raise Faulty(faults)
    return definition


def unfinished(definition: Definition, unread: Collection[str] = ()) -> Iterator[Fault]:
    """The faults that a draft may have. `unread` names fields that exist but could not be parsed."""
    if not pick(definition.title).strip():
        yield Fault("title", Message("Give the form a title."))
    if not definition.fields and not unread:
        yield Fault("fields", Message("Add at least one field."))
    graph = dependencies(definition)
    for field in definition.fields:
        if not pick(field.label).strip():
            yield fault_in(field.key, Message("This field needs a label."), "label")
        yield from (fault_in(field.key, message) for message in field.faults())
        for message in _condition_faults(field, definition, graph, unread):
            yield fault_in(field.key, message, "show_when")


def _condition_faults(
    field: Field, definition: Definition, graph: Mapping[str, list[str]], unread: Collection[str]
) -> Iterator[Message]:
    for rule in conditions.rules(field.show_when):
        question = definition.questions.get(rule.field)
        if rule.field == field.key:
            yield Message("Its condition depends on itself.")
        elif question is None:
            if rule.field not in unread:
                yield Message("Its condition names a missing question: %(key)s.", key=rule.field[:80])
        elif _leads_to(field.key, rule.field, graph):
            name = pick(question.label)
            yield Message("Its condition forms a cycle with “%(label)s”.", label=name)
        else:
            try:
                compile_rule(rule, question)
            except Unreadable as why:
                name = pick(question.label)
                yield Message(
                    "Its condition on “%(label)s” is not valid. %(why)s", label=name, why=why.message
                )


def _leads_to(goal: str, start: str, graph: Mapping[str, list[str]]) -> bool:
    seen, pending = {start}, [start]
    while pending and goal not in seen:
        found = set(graph.get(pending.pop(), ())) - seen
        seen |= found
        pending += found
    return goal in seen
