"""List the search tools that a form can give its assistant.

Each only reads. This module names and describes them, and the `assistant` package runs them.
"""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import NamedTuple

from tenant_app.definition.messages import Message


class AssistantTool(NamedTuple):
    """Describes one search tool."""

    label: Message
    description: Message
    icon: str
    deprecated: bool = False
    """If true, the builder does not offer it, but it keeps working on the forms that have it."""


_TOOLS = {
    "search_contacts": AssistantTool(
        Message("Contacts"),
        Message("Finds hospitals, emergency numbers, management and vendors."),
        "phone-call",
    ),
    "search_manual": AssistantTool(
        Message("Manual"), Message("Finds policies, and anything else in the manual."), "book-open"
    ),
    "search_products": AssistantTool(
        Message("Products"),
        Message("Finds menu items, recipes and drinks, with their allergens."),
        "utensils",
    ),
    "search_standards": AssistantTool(
        Message("Standards"), Message("Finds the standards in the manual."), "badge-check"
    ),
    "search_steps_of_service": AssistantTool(
        Message("Steps of service"), Message("Finds the steps of service in the manual."), "list-ordered"
    ),
}
TOOLS: Mapping[str, AssistantTool] = MappingProxyType(_TOOLS)


def offered() -> dict[str, AssistantTool]:
    """Return the tools that the builder offers, by name."""
    return {name: tool for name, tool in TOOLS.items() if not tool.deprecated}


def known(names: Iterable[str]) -> list[str]:
    """Return the names without repeats, and without any tool that this release does not have."""
    return [name for name in dict.fromkeys(names) if name in TOOLS]
