"""What the list's controls offer."""

import sqlalchemy as sa

from tenant_app.accounts.models import User
from tenant_app.core.database import db
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.lookups import Lookup
from tenant_app.definition.messages import Message
from tenant_app.definition.text import pick
from tenant_app.forms import catalog, policy, versions
from tenant_app.forms.models import Form
from tenant_app.inbox.listing import SORTABLE, Listing
from tenant_app.submissions.timeline import REVIEW_NAMES
from tenant_app.tenants import organizations
from tenant_app.tenants.access import everyone_in
from tenant_app.tenants.models import Membership

LONGEST_LIST = 300

STATES = {
    **{review.value: name for review, name in REVIEW_NAMES.items()},
    "unreviewed": Message("Not sent to review"),
    "in_progress": Message("In progress"),
}
SHELVES = {
    "archive": Message("Archived"),
    "all": Message("Archived or not"),
    "trash": Message("In the trash"),
}
COLUMNS = {
    "form": Message("Form"),
    "location": Message("Location"),
    "by": Message("By"),
    "answers": Message("Answers"),
    "result": Message("Result"),
    "status": Message("Status"),
}


def columns(listing: Listing) -> dict[str, str]:
    """Those that can be shown, beside the time."""
    left_out = {"form"} if listing.form else set()
    left_out |= set() if listing.access.sees_everywhere else {"location"}
    offered = {name: str(label) for name, label in COLUMNS.items() if name not in left_out}
    if listing.form:
        unreadable = policy.rights(listing.form.field_policy, listing.access.roles).unreadable
        questions = versions.all_questions(listing.form).items()
        offered |= {
            f"answer.{key}": pick(one.label, listing.languages)
            for key, one in questions
            if key not in unreadable
        }
    return offered


def shown(listing: Listing, offered: dict[str, str]) -> list[str]:
    """With result and status last, wherever they stand among the choices."""
    chosen = [name for name in offered if name in listing.selection.columns] or [
        name for name in offered if name in COLUMNS
    ]
    return sorted(chosen, key=lambda name: name in ("result", "status"))


def orders(listing: Listing, offered: dict[str, str]) -> dict[str, str]:
    found = {"submitted": str(Message("Oldest first"))}
    for name, label in offered.items():
        if name in sortable(listing):
            found[name] = str(Message("%(label)s, ascending", label=label[:40]))
            found[f"-{name}"] = str(Message("%(label)s, descending", label=label[:40]))
    return found


def sortable(listing: Listing) -> set[str]:
    return {*SORTABLE, *(f"answer.{key}" for key in listing.filterable)}


def controlled(question: Question) -> tuple[str, ...]:
    """The comparisons that its filter has a control for."""
    if "at_least" in question.operators:
        return "at_least", "at_most"
    if "contains" in question.operators:
        return ("contains",)
    return ("equals",) if "equals" in question.operators or isinstance(question, Lookup) else ("not_empty",)


def without_control(listing: Listing) -> list[tuple[str, str]]:
    """Filters in the address that the page would otherwise lose."""
    drawn = {f"{key}:{op}" for key, question in listing.filterable.items() for op in controlled(question)}
    return [
        (name, value)
        for name, value in listing.selection.pairs
        if name not in drawn
        and (value.partition(":") if name == "filter" else name.rpartition(":"))[0] in listing.filterable
    ]


def locations(listing: Listing) -> dict[str, str]:
    return (
        {str(one.id): one.name for one in organizations.workspaces()}
        if listing.access.sees_everywhere
        else {}
    )


def submitters(listing: Listing) -> dict[str, str]:
    """In a large group, only once a location is chosen. Inviting an address must not reveal whose it is."""
    access = listing.access
    if access.sees_everywhere and not listing.selection.location:
        joined = sa.select(Membership.user_id).filter_by(invited_until=None).distinct()
        some = db.session.scalars(joined.limit(LONGEST_LIST + 1)).all()
        users = (
            db.session.scalars(
                sa.select(User).where(User.id.in_(some)).order_by(sa.func.lower(User.name))
            ).all()
            if len(some) <= LONGEST_LIST
            else []
        )
    else:
        place = listing.selection.location if access.sees_everywhere else None
        users = [one.user for one in everyone_in(place or access.workspace.id)]
    return {str(user.id): user.display_name for user in users} | {"guest": str(Message("A guest"))}


def forms(listing: Listing) -> dict[str, str]:
    """The head office's own, and those of the location that is chosen."""
    access, found = listing.access, catalog.listing(listing.access, listing.languages)
    if access.sees_everywhere and listing.selection.location not in (None, access.workspace.id):
        found += db.session.scalars(
            sa.select(Form).filter_by(workspace_id=listing.selection.location, deleted_at=None)
        )
    readable = (form for form in found if form.first_published_at and catalog.may_read(access, form))
    return {str(form.id): pick(form.title, listing.languages) for form in readable}
