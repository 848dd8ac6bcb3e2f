"""Makes the demo's data, through the same operations that the pages use."""

import datetime as dt
import json
from pathlib import Path
from typing import Any

from tenant_app.accounts import users
from tenant_app.accounts.models import User, UserStatus
from tenant_app.core import scope
from tenant_app.core.database import now, store
from tenant_app.definition import checks
from tenant_app.demo.accounts import CREW, MANAGER, OTHER_OWNER, OWNER, VIEWER, Account
from tenant_app.directory import people
from tenant_app.embedded.errors import CannotStart
from tenant_app.forms import drafts, publishing, versions
from tenant_app.forms.models import Form
from tenant_app.notices import alerts
from tenant_app.public import links
from tenant_app.submissions import writing
from tenant_app.tenants import organizations
from tenant_app.tenants.access import Access, enter
from tenant_app.tenants.models import Membership

_READINGS = (38, 37.5, 39, 44, 36, 38, 40, 37, 38.5, 36, 37, 39.5, 38, 35, 37, 42.5, 39, 38, 36.5, 37, 40, 38)


def ensure_seeded() -> None:
    if users.by_email(OWNER.email):
        return
    if organizations.all_ids():
        raise CannotStart("This database holds real organizations: give the demo a data folder of its own.")
    _seed_first_tenant()
    other = _user(OTHER_OWNER)
    head_office = organizations.create(OTHER_OWNER.organization, other, "America/New_York")
    _publish(enter(other, head_office.id), "opening")


def _seed_first_tenant() -> None:
    owner = _user(OWNER)
    head_office = organizations.create(OWNER.organization, owner, "America/Los_Angeles")
    downtown = organizations.add_location("Downtown", "America/Los_Angeles", "410 Market Street")
    organizations.add_location("Airport", "America/Denver", "Concourse B")
    manager, crew, viewer = (_user(account) for account in (MANAGER, CREW, VIEWER))
    for user, account in ((manager, MANAGER), (crew, CREW), (viewer, VIEWER)):
        store(Membership(workspace_id=downtown.id, user_id=user.id, role=account.role))
        people.for_user(downtown.id, user)

    incident = _publish(enter(owner, head_office.id), "incident")
    managing, working = enter(manager, downtown.id), enter(crew, downtown.id)
    _publish(managing, "delivery")
    _publish(managing, "survey")
    links.share(_publish(managing, "catering"))
    _seed_logs(managing, working)
    slip = {"day": f"{now() - dt.timedelta(days=1):%Y-%m-%d}", "kind": "slip", "hurt": False}
    _submit(working, incident, slip | {"story": "Slipped on water by the dish station."}, hours_ago=20)
    warning = {"who": str(people.for_user(downtown.id, crew).id), "level": "verbal"}
    late = "Arrived 25 minutes late on Monday and Thursday. Call the shift lead if you will be late."
    _submit(managing, _publish(managing, "write-up"), warning | {"story": late}, hours_ago=0)


def _seed_logs(managing: Access, working: Access) -> None:
    log, opening = _publish(managing, "walk-in-log"), _publish(managing, "opening")
    alerts.save(
        managing, log, None, "Too warm", {"all": [{"field": "temp", "op": "failed"}]}, ["manager"], []
    )
    fix = "The door was ajar. Shut it and checked again after 20 minutes: 39 °F."
    for index, reading in enumerate(_READINGS):
        unit = ("walk_in", "reach_in", "bar")[index % 3]
        _submit(working, log, {"unit": unit, "temp": reading, "labels": "pass", "fix": fix}, 2 + index * 11.3)
    usual = {"sinks": "pass", "sanitizer": 75, "hot_well": 152, "ready": ["tables", "restrooms", "drawer"]}
    for day in range(3):
        _submit(working, opening, usual | {"broken": day == 1, "what": "Ice machine"}, 5 + day * 24.2)


def _user(account: Account) -> User:
    user = users.find_or_invite(account.email, account.name)
    with scope.within(actor_id=user.id):
        user.status = UserStatus.ACTIVE
    return user


def _publish(access: Access, name: str) -> Form:
    file = Path(__file__).with_name("forms") / f"{name}.json"
    form = drafts.create(access, checks.check(json.loads(file.read_bytes())))
    publishing.publish(access, form)
    return form


def _submit(access: Access, form: Form, answers: dict[str, Any], hours_ago: float) -> None:
    with scope.within(actor_id=access.user.id):
        submission, _ = writing.start(access, form, f"demo-{hours_ago}", versions.to_fill(form))
        writing.submit(access, submission, answers, ("en",))
    submission.submitted_at = submission.updated_at = now() - dt.timedelta(hours=hours_ago)
    submission.seconds_taken = 20 + round(hours_ago) % 45
    submission.business_day = access.workspace.business_day(submission.submitted_at)
