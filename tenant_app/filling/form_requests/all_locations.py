"""Let the head office send a form to everyone in the organization, and follow it from there.

Each request belongs to its recipient's own location. So a member finds it under Today, a required contract
holds for that location's shifts, and its managers see who has yet to answer.
"""

from collections import defaultdict
from dataclasses import replace

from tenant_app.directory import people
from tenant_app.directory.models import Person
from tenant_app.filling.form_requests import former_members, recipient_reach, recipient_status
from tenant_app.forms.models import Form
from tenant_app.organizations.tenants import tenancy
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.models import Workspace


def _open_locations(access: Access) -> list[Workspace]:
    return [place for place in tenancy.locations() if place.is_open] if access.sees_everywhere else []


def places(access: Access, form: Form) -> list[Access]:
    """Return the user's access here, and from the head office, at each open location that has the form."""
    with_form = (place for place in _open_locations(access) if form.is_offered_in(place.id))
    return [access, *(replace(access, workspace=place) for place in with_form)]


def left_out(access: Access, form: Form) -> list[Workspace]:
    """Return the open locations that the head office cannot send the form to, since they do not have it."""
    return [place for place in _open_locations(access) if not form.is_offered_in(place.id)]


def everyone(access: Access, form: Form, *, required: bool) -> list[tuple[Access, list[Person]]]:
    """Return each of `places`, with the people who are to be sent the form there.

    Someone whom several places list gets it once: where they can sign in, or else where they already have
    it. Only a `required` contract goes to each place where they sign in, since each has shifts of its own.
    """
    access.require(people.READ_PEOPLE)
    everywhere = places(access, form)
    listings: dict[object, list[tuple[bool, bool, bool, Access, Person]]] = defaultdict(list)
    for place in everywhere:
        members = recipient_reach.member_ids(form, place.workspace.id)
        former = former_members.user_ids(place.workspace.id)
        asked = {status.ask.subject_id for status in recipient_status.of(form, place.workspace.id)}
        for person in people.listing(place):
            listing = (
                person.user_id in members,
                person.user_id not in former,
                person.id in asked,
                place,
                person,
            )
            listings[person.user_id or person.id].append(listing)
    chosen = defaultdict(list)
    for theirs in listings.values():
        best = max(theirs, key=lambda listing: listing[:3])
        for listing in theirs:
            signs_in, _, _, place, person = listing
            if listing is best or (required and signs_in):
                chosen[place.workspace.id].append(person)
    return [(place, chosen[place.workspace.id]) for place in everywhere if chosen[place.workspace.id]]
