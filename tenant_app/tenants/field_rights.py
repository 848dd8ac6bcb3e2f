"""What a user may do to single fields of a record. A form's questions have `forms/policy.py`."""

from collections.abc import Mapping

from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message
from tenant_app.tenants.access import Access
from tenant_app.tenants.capabilities import Kind, Verb


def _may(access: Access, kind: Kind, on_record: Verb, name: str, on_field: Verb) -> bool:
    return access.holds(kind.permissions[on_record], kind.right(name, on_field))


def unreadable(access: Access, kind: Kind) -> set[str]:
    return {name for name in kind.fields if not _may(access, kind, "read", name, "read")}


def check(access: Access, kind: Kind, record: object | None, values: Mapping[str, object]) -> None:
    """Refuse any of these values that the user may not give to the record, or with None to a new one."""
    for name, new in values.items():
        old = getattr(record, name, None)
        verb: Verb = "create" if not old else "update" if new else "delete"
        if (old or None) != (new or None) and not _may(
            access, kind, "update" if record else "create", name, verb
        ):
            raise Invalid.at(name, Message("Your role does not allow that."))
