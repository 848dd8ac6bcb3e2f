"""A program that submits by the released `submissions.at_once` still can."""

import importlib
from types import SimpleNamespace

import pytest
import sqlalchemy as sa

from tenant_app.core.db.database import now
from tenant_app.core.refusals import Invalid
from tenant_app.forms import catalog
from tenant_app.organizations.tenants import access
from tenant_app.submissions.writing.submit_steps import DeviceClock
from tests.support.routines import Routine
from tests.support.world import NOTE, field

pytestmark = pytest.mark.filterwarnings("ignore:tenant_app.* is deprecated")


def test_it_submits_once_with_defaults_and_keeps_nothing_of_a_refusal(world):
    at_once = importlib.import_module("tenant_app.submissions.at_once")
    published = world.form(NOTE | {"required": True}, field("station", default="Grill"))
    with world.transaction(tenant_id=world.tenant_id, actor_id=world.crew.id):
        cook = access.access_of(world.crew.id, world.downtown.id)
        form = catalog.by_id(cook, published.id, held=True)

        def submit(key, values):
            return at_once.submit(
                cook, form, catalog.version_to_fill(cook, form), key, values, ("en",), DeviceClock()
            )

        with pytest.raises(Invalid):
            submit("refused", {})
        submission, is_new = submit("sent", {"note": "Leak"})
        assert is_new
        assert submit("sent", {"note": "Flood"}) == (submission, False)
        assert at_once.is_possible(submission.questionnaire.definition)
        assert submission.lacks == frozenset()
    stored = world.sql("SELECT status, answers FROM submissions WHERE form_id = %s", published.id)
    assert stored == [("submitted", {"note": "Leak", "station": "Grill"})]


def test_may_count_finds_a_waiting_task(world, clock):
    doing = importlib.import_module("tenant_app.routines.doing")
    planned, other = world.form(NOTE), world.form(NOTE)
    Routine(world.owner, planned)
    world.run_jobs()
    with world.transaction(tenant_id=world.tenant_id) as session:
        for form, expected in ((planned, True), (other, False)):
            new = SimpleNamespace(workspace_id=world.downtown.id, form_id=form.id, done_at=now())
            assert session.scalar(sa.select(doing.may_count(new))) is expected
