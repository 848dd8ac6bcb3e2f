"""Rows that are sent later, and deliveries that share a job, when something goes wrong."""

import os
import signal
import uuid
from contextlib import contextmanager, suppress

import pytest
import sqlalchemy as sa

from tenant_app.core import jobs
from tenant_app.core.db import scope
from tenant_app.core.db.database import db
from tenant_app.core.events import Event
from tenant_app.submissions.models import Submission
from tenant_app.submissions.reading import text_search
from tests.support.world import InProcessWorker

FIRST, NEXT = Event("test.first"), Event("test.next")
WAITING = "SELECT (payload ->> 'thing_id')::uuid, failures FROM outbox WHERE tenant_id = %s ORDER BY id"
deeds = {}


@FIRST.listener()
def do_its_deed(thing_id: uuid.UUID):
    deeds.get(thing_id, lambda: None)()


@NEXT.listener()
def do_nothing(thing_id: uuid.UUID):
    pass


@pytest.fixture(autouse=True)
def _nothing_else_waits(world):
    world.run_jobs()
    world.sql("DELETE FROM outbox WHERE tenant_id = %s", world.tenant_id)
    yield
    world.sql("DELETE FROM outbox WHERE tenant_id = %s", world.tenant_id)


@contextmanager
def next_refused(world):
    """Stands for any error of the insert, such as a timeout or a full disk."""
    world.sql("ALTER TABLE outbox ADD CONSTRAINT no_next CHECK (listener <> 'test.next:do_nothing')")
    try:
        yield
    finally:
        world.sql("ALTER TABLE outbox DROP CONSTRAINT no_next")


def emit(world, count):
    things = [uuid.uuid4() for _ in range(count)]
    with world.transaction(tenant_id=world.tenant_id):
        for one in things:
            FIRST.emit(thing_id=one)
    return things


def work_off(kind=InProcessWorker):
    queue = jobs.queue("default")
    kind([queue], connection=jobs.redis(), serializer=queue.serializer).work(burst=True)


def test_a_row_that_fails_as_a_listener_ends_is_that_listeners_failure(world):
    [thing] = emit(world, 1)
    deeds[thing] = lambda: NEXT.emit(thing_id=thing)
    with next_refused(world):
        world.run_jobs()
    assert world.sql(WAITING, world.tenant_id) == [(thing, 1)]


@pytest.mark.parametrize("at_the_last_moment", [False, True])
def test_a_commit_whose_row_fails_leaves_nothing_to_the_connections_next_user(world, at_the_last_moment):
    def add(_=None):
        NEXT.emit(thing_id=uuid.uuid4())

    with world.app.app_context():
        db.engine.dispose()
    with next_refused(world):
        with pytest.raises(sa.exc.IntegrityError), world.transaction(tenant_id=world.tenant_id):
            sa.event.listen(db.session(), "before_commit", add) if at_the_last_moment else add()
        with world.app.app_context(), scope.across_tenants("as a request's first look-up"):
            assert db.session.scalar(sa.select(sa.func.current_tenant())) is None


def test_rows_follow_their_savepoints_and_scopes(world):
    first, undone, last = (uuid.uuid4() for _ in range(3))
    with world.transaction(tenant_id=world.tenant_id) as session, session.begin_nested():
        FIRST.emit(thing_id=first)
        with suppress(KeyError), session.begin_nested(), scope.within(tenant_id=world.other.tenant_id):
            FIRST.emit(thing_id=undone)
            raise KeyError
        FIRST.emit(thing_id=last)
    assert world.sql(WAITING, world.tenant_id) == [(first, 0), (last, 0)]
    assert not world.tables_holding(str(undone))


def test_rows_keep_their_own_tenant_and_leave_the_next_statement_its_own(world):
    ours, theirs = uuid.uuid4(), uuid.uuid4()
    seen = sa.text("SELECT (payload ->> 'thing_id')::uuid FROM outbox WHERE listener LIKE 'test.%'")
    with world.transaction(tenant_id=world.tenant_id) as session:
        FIRST.emit(thing_id=ours)
        assert session.scalars(seen).all() == [ours]
        with suppress(KeyError), scope.within(tenant_id=world.other.tenant_id):
            FIRST.emit(thing_id=theirs)
            raise KeyError
        assert session.scalars(seen).all() == [ours]
    sent = "DELETE FROM outbox WHERE payload ->> 'thing_id' = %s RETURNING tenant_id"
    assert world.sql(sent, str(theirs)) == [(world.other.tenant_id,)]


def test_rows_of_a_transaction_that_is_rolled_back_do_not_go_with_the_next(world):
    undone, kept = uuid.uuid4(), uuid.uuid4()
    with world.transaction(tenant_id=world.tenant_id) as session:
        FIRST.emit(thing_id=undone)
        session.rollback()
        FIRST.emit(thing_id=kept)
    assert world.sql(WAITING, world.tenant_id) == [(kept, 0)]


def test_a_submission_can_be_indexed_twice_running(world):
    sent = world.form().send(world.crew, {"note": "Leak"})
    with world.transaction(tenant_id=world.tenant_id) as session:
        submission = session.get_one(Submission, uuid.UUID(sent.id))
        text_search.index([submission])
        submission.answers = {"note": "Flood"}
        text_search.index([submission])
    assert world.sql("SELECT words ->> 'note' FROM search_texts WHERE submission_id = %s", sent.id) == [
        (" flood",)
    ]


def test_a_delivery_that_fails_at_its_commit_does_not_take_the_rest_of_its_job_along(world):
    bad, *_ = emit(world, 4)
    no_head_office = sa.text("UPDATE workspaces SET kind = 'location' WHERE kind = 'head_office'")
    deeds[bad] = lambda: db.session.execute(no_head_office)
    world.run_jobs()
    assert world.sql(WAITING, world.tenant_id) == [(bad, 0)]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_nor_does_one_that_gets_its_process_killed(world):
    bad, *_ = emit(world, 3)
    deeds[bad] = lambda: os.kill(os.getpid(), signal.SIGKILL)
    with world.app.app_context():
        jobs.relay()
        db.session.remove()
        db.engine.dispose()
        work_off(jobs.QueueWorker)
    assert world.sql(WAITING, world.tenant_id) == [(bad, 0)]


def test_copies_that_were_queued_while_no_worker_ran_do_not_use_up_the_tries(world):
    [thing] = emit(world, 1)
    deeds[thing] = lambda: 1 / 0
    with world.app.app_context():
        for _ in range(jobs.MAX_FAILURES):
            world.sql("UPDATE outbox SET available_at = now() WHERE tenant_id = %s", world.tenant_id)
            jobs.relay()
        work_off()
    [(_, failures)] = world.sql(WAITING, world.tenant_id)
    assert 0 < failures < 10
