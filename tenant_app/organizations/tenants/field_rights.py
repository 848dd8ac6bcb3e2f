"""Enforce a custom role's limits on single fields of a record, such as a person's phone number.

The questions of a form have their own rules, in `forms/policy.py`.
"""

from collections.abc import Mapping

from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.capabilities import RecordKind, Verb


def _may(access: Access, kind: RecordKind, on_record: Verb, name: str, on_field: Verb) -> bool:
    """Return whether one and the same role allows both the act on the record and the act on the field."""
    return access.holds(kind.permissions[on_record], kind.right(name, on_field))


def unreadable(access: Access, kind: RecordKind) -> set[str]:
    """Return the names of the fields that the user may not read."""
    return {name for name in kind.fields if not _may(access, kind, "read", name, "read")}


def check(access: Access, kind: RecordKind, record: object | None, values: Mapping[str, object]) -> None:
    """Raise `Invalid` if the user may not give these values to the record, or with None to a new record.

    Filling an empty field counts as creating, and clearing one as deleting. Unchanged values always pass.
    """
    for name, new in values.items():
        old = getattr(record, name, None)
        verb: Verb = "create" if not old else "update" if new else "delete"
        is_changed = (old or None) != (new or None)
        if is_changed and not _may(access, kind, "update" if record else "create", name, verb):
            raise Invalid.at(name, Message("Your role does not allow that."))
