"""Creates the demo's organizations, with their members, forms, schedules and past submissions.

The forms are copies of the starters. Random numbers have fixed seeds.
"""

import dataclasses
import json
import random
from pathlib import Path
from typing import Any

from tenant_app.accounts import users
from tenant_app.accounts.models import User, UserStatus
from tenant_app.core import scope
from tenant_app.core.access import Role
from tenant_app.core.database import now, store
from tenant_app.definition import checks
from tenant_app.demo import directory, manual, testimonials
from tenant_app.demo.accounts import CREW, MANAGER, OPERATOR, OTHER_OWNER, OWNER, SHIFT_LEAD, VIEWER, Account
from tenant_app.demo.answers import Inventor
from tenant_app.demo.history import HOUR, LENGTH, History
from tenant_app.directory import people
from tenant_app.embedded.errors import CannotStart
from tenant_app.forms import catalog, drafts, publishing, versions
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import REVIEW
from tenant_app.notices import alerts
from tenant_app.organizing import filing
from tenant_app.public import links
from tenant_app.routines import rollout, scheduling
from tenant_app.routines.permissions import READ_ROUTINES
from tenant_app.starters import documents, gallery
from tenant_app.submissions import writing
from tenant_app.submissions.models import Submission
from tenant_app.submissions.writes import Filling, Intent, Write
from tenant_app.tenants import members, organizations, roles, staff
from tenant_app.tenants.access import Access, enter
from tenant_app.tenants.models import Membership, Workspace
from tenant_app.tenants.staff import PlatformRole

_COMMENTS = (
    "Lovely patio, and the fish tacos were perfect.",
    "We waited a while for the check.",
    "La sopa estaba deliciosa. ¡Volveremos!",
    "Great with our son's nut allergy.",
)


def ensure_seeded() -> None:
    """Create the demo's data unless it is there.

    Raise `CannotStart` if the database has real organizations.
    """
    if users.by_email(OWNER.email):
        return
    if organizations.all_ids():
        raise CannotStart("This database holds real organizations: give the demo a data folder of its own.")
    owner = _user(OWNER)
    head_office = organizations.create(OWNER.organization, owner, "America/Los_Angeles")
    shared = {
        slug: _copy_starter(enter(owner, head_office.id), slug)
        for slug in ("employee-injury", "manager-audit")
    }
    office = enter(owner, head_office.id)
    directory.seed_head_office(office)
    manual.seed(office)
    for offer in documents.listing(office):
        documents.use(office, offer, publish=True)
    _seed_downtown(organizations.add_location("Downtown", "America/Los_Angeles", "410 Market Street"), shared)
    _seed_airport(organizations.add_location("Airport", "America/Denver", "Concourse B"), shared)
    _roll_out(office, shared["manager-audit"], "manager-audit")
    staff.set_role(_user(OPERATOR), PlatformRole.SUPERADMIN)
    other = _user(OTHER_OWNER)
    _copy_starter(
        enter(other, organizations.create(OTHER_OWNER.organization, other, "America/New_York").id), "opening"
    )


def _roll_out(office: Access, form: Form, slug: str) -> None:
    """Have every location run the form on the schedule that its starter suggests."""
    suggested = gallery.by_slug(slug).schedule
    assert suggested
    everywhere = rollout.RoutineReach(locations="all", future=True, may_adjust=True)
    rollout.spread(office, scheduling.save(office, form, None, suggested), everywhere)


def _seed_downtown(place: Workspace, shared: dict[str, Form]) -> None:
    """Fill the well-run location, which shows most of the features."""
    manager, crew, _ = (
        _join(place, _user(account), Role(account.role)) for account in (MANAGER, CREW, VIEWER)
    )
    cook = _join(place, _user(SHIFT_LEAD), Role.CREW)
    past = History(manager, [crew.user, cook.user], 0.12, random.Random(1))
    for slug in ("opening", "closing", "line-check", "weekly-cleaning"):
        _run_routine(past, slug)
    log, readings = _run_routine(past, "cooler-log")
    readings[-1].answers |= {
        "walk_in": 46,
        "walk_in-note": "The door was ajar. Shut it, and will check again.",
    }
    readings[-3].seconds_taken = 5
    readings[-6].answers |= {"reach_in": 44, "reach_in-note": "Moved the food to the walk-in."}
    alerts.save(
        manager, log, None, "Too warm", {"all": [{"field": "freezer", "op": "failed"}]}, ["owner"], []
    )
    _audit(past, shared["manager-audit"])
    links.share(feedback := _copy_starter(manager, "guest-feedback"))
    for count in range(12):
        comment = {"comments": _COMMENTS[count // 3]} if count % 3 == 0 else {}
        past.send(feedback, None, now() - (5 + 26 * count) * HOUR, **comment)
    leak = {
        "what": "Ice machine",
        "kind": "refrigeration",
        "problem": "It drips onto the floor.",
        "urgency": "soon",
    }
    past.send(_copy_starter(manager, "maintenance-request"), cook.user, now() - 30 * HOUR, **leak)
    past.write()
    for slug in ("receiving", "absence-report", "crew-profile", "supplier-intake", "code-of-conduct"):
        _copy_starter(manager, slug)
    links.share(_copy_starter(manager, "crew-registration"))
    directory.seed_location(manager, crew, cook)
    testimonials.seed(manager)
    survey = checks.check(json.loads(Path(__file__).with_name("survey.json").read_bytes()))
    publishing.publish(manager, drafts.create(manager, survey))
    _seed_reports(manager, crew, shared["employee-injury"])
    with scope.within(actor_id=manager.user.id):
        _organize(manager)


def _organize(manager: Access) -> None:
    """Give the shift lead a custom role, put the logs in a folder, and tag some forms."""
    lead = roles.save(None, "Shift lead", {REVIEW.name, READ_ROUTINES.name, *roles.field_rights()})
    for member in members.of(manager):
        if member.user.email == SHIFT_LEAD.email:
            member.custom_role_ids = [lead.id]
    cabinet = filing.for_change(manager)
    folder = filing.save_folder(cabinet, None, "Food safety", None)
    daily, guests = (
        filing.save_tag(cabinet, None, "Daily", "blue"),
        filing.save_tag(cabinet, None, "Guests", "amber"),
    )
    tags = dict.fromkeys(("opening", "closing", "line"), daily) | {"guest": guests}
    for form in catalog.listing(manager, ()):
        if not catalog.may_edit(manager, form):
            continue
        is_log = form.slug.startswith(("cooler", "receiving"))
        filing.file(
            cabinet,
            form.id,
            folder if is_log else None,
            [tag for start, tag in tags.items() if form.slug.startswith(start)],
        )


def _seed_reports(manager: Access, crew: Access, injury: Form) -> None:
    """Submit an injury report and a write-up. They are signed, so they go through the real operations."""
    employee = str(people.for_user(crew.workspace.id, crew.user).id)
    slip = {
        "doing": "Carrying a bus tub to the dish station.",
        "story": "Slipped on water by the ice machine.",
        "injury": "Bruised left knee",
    }
    _submit(crew, injury, employee=employee, kind="fall", care="first_aid", outcome="none", **slip)
    late = {
        "story": "Arrived 25 minutes late on Monday and Thursday.",
        "rule": "Be ready to work when your shift starts.",
        "change": "Call the shift lead if you will be late.",
        "consequence": "A written warning.",
    }
    _submit(
        manager,
        _copy_starter(manager, "write-up"),
        employee=employee,
        topic="attendance",
        step="verbal",
        **late,
    )


def _seed_airport(place: Workspace, shared: dict[str, Form]) -> None:
    """Fill the location that does worse, whose last cooler logs were filled in without looking."""
    manager = _join(place, users.without_email("Priya Nair"), Role.MANAGER)
    crew = [_join(place, users.without_email(name), Role.CREW).user for name in ("Jonah Reed", "Mei Tanaka")]
    past = History(manager, crew, 0.3, random.Random(2))
    for slug in ("opening", "closing"):
        _run_routine(past, slug)
    _, readings = _run_routine(past, "cooler-log")
    for submission in readings[-10:]:
        submission.answers = {"walk_in": 38, "reach_in": 38, "freezer": 0}
    readings[-1].seconds_taken = 4
    _audit(past, shared["manager-audit"])
    past.write()


def _run_routine(past: History, slug: str) -> tuple[Form, list[Submission]]:
    """Copy a starter, and schedule it as it suggests from two weeks ago."""
    form, suggested = _copy_starter(past.manager, slug), gallery.by_slug(slug).schedule
    assert suggested
    schedule = suggested.model_copy(update={"starts_on": (now() - LENGTH).date()})
    return form, past.follow(scheduling.save(past.manager, form, None, schedule))


def _audit(past: History, form: Form) -> None:
    for days_ago in (3, 10):
        past.send(form, past.manager.user, now() - 24 * days_ago * HOUR)


def _user(account: Account) -> User:
    user = users.find_or_invite(account.email, account.name)
    with scope.within(actor_id=user.id):
        user.status = UserStatus.ACTIVE
    return user


def _join(place: Workspace, user: User, role: Role) -> Access:
    """Make the user a member of the workspace, and return their access to it."""
    store(Membership(workspace_id=place.id, user_id=user.id, role=role))
    people.for_user(place.id, user)
    return dataclasses.replace(enter(user, place.id), identified_by="demo")


def _copy_starter(access: Access, slug: str) -> Form:
    """Publish a copy of a starter, without its schedule."""
    return gallery.use(access, gallery.by_slug(slug), publish=True, schedule=False)


def _submit(access: Access, form: Form, **given: Any) -> None:
    """Submit a form as this user, with made-up answers beside those that are given."""
    with scope.within(actor_id=access.user.id):
        filling, signer = Filling(form, versions.to_fill(form)), {"signature": access.user.display_name}
        inventor = Inventor(random.Random(0), access.workspace.local(now()), by_type=signer)
        answers = inventor.answers(filling.questionnaire, **given)
        answers.pop("employee_signed", None)
        draft = Write(intent=Intent.SAVE, values={}, languages=("en",), key="demo")
        writing.write(access, filling, draft).stored.sample = True
        writing.write(access, filling, dataclasses.replace(draft, intent=Intent.SUBMIT, values=answers))
