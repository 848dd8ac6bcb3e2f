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
from tenant_app.public import links
from tenant_app.submissions import writing
from tenant_app.tenants import organizations
from tenant_app.tenants.access import Access, enter
from tenant_app.tenants.models import Membership

_READINGS = (38, 37.5, 39, 44, 36, 38, 40, 37, 38.5)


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

    _publish(enter(owner, head_office.id), "incident")
    managing = enter(manager, downtown.id)
    log, opening = _publish(managing, "walk-in-log"), _publish(managing, "opening")

    _publish(managing, "delivery")
    links.share(_publish(managing, "catering"))

    working = enter(crew, downtown.id)
    for index, reading in enumerate(_READINGS):
        answers: dict[str, Any] = {
            "unit": ("walk_in", "reach_in", "bar")[index % 3],
            "temp": reading,
            "labels": "pass",
        }
        fix = "The door was ajar. Shut it and checked again after 20 minutes: 39 °F."
        _submit(working, log, answers | {"fix": fix}, hours_ago=2 + index * 7.3)
    for day in range(3):
        answers = {
            "sinks": "pass",
            "sanitizer": 75,
            "hot_well": 152,
            "ready": ["tables", "restrooms", "drawer"],
        }
        _submit(working, opening, answers | {"broken": day == 1, "what": "Ice machine"}, 5 + day * 24.2)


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
    submission, _ = writing.start(access, form, f"demo-{hours_ago}", versions.to_fill(form))
    writing.submit(access, submission, answers, ("en",))
    submission.submitted_at = submission.updated_at = now() - dt.timedelta(hours=hours_ago)
    submission.business_day = access.workspace.business_day(submission.submitted_at)
