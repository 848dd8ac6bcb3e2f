"""Finds out whether a new routine would get the name of one that the workspace already has."""

from tenant_app.core import language
from tenant_app.core.web import same_names
from tenant_app.definition.messages import Message
from tenant_app.definition.text import pick
from tenant_app.operations.routines import routine_setup, schedule_text
from tenant_app.organizations.tenants.access import Access


def already_taken(access: Access, name: str) -> Message | None:
    """Return the warning for a routine of this name, or None if there is no other.

    A routine is named after its form. The warning gives the schedules, since one form may well be due twice.
    """
    schedules = [
        schedule_text.sentence(routine)
        for routine in routine_setup.workspace_routines(access)
        if same_names.are_same(name, pick(routine.form.title, language.preferred()))
    ]
    if not schedules:
        return None
    return Message(
        "There is already a routine called “%(name)s”: %(schedule)s",
        name=name,
        schedule="; ".join(dict.fromkeys(schedules)),
    )
