"""Uses Sidework with no worker running, and prints what is left in the queue as JSON.

A released commit runs this with its own code and its own `tests.support`, so it asks only for what all have.
"""

import base64
import datetime as dt
import json

import click

from tenant_app.core import jobs
from tenant_app.core.scheduler import begin_night, latest_night
from tests.support import services
from tests.support.clients import data_of
from tests.support.webhooks import Hook
from tests.support.world import World, field

COOLER = field("walk_in", "temperature", unit="F") | {"pass": {"max": 41}, "on_fail": ["notify"]}


def leave_work(world):
    """Returns what a test needs to look for the results."""
    form = world.form(COOLER, title="Cooler log", receipt=True)
    hook = Hook(world.owner, form, "https://hooks.example/coolers")
    crew, manager = world.crew, world.manager
    world.run_jobs()

    # The scheduler hands these over, so they wait in the queue.
    sent = form.send(crew, {"walk_in": 46})
    pdf = manager.api.get(f"{sent.api}/pdf")
    with world.app.app_context():
        jobs.relay()

    # These wait in the outbox only.
    export = data_of(manager.api.post(f"{world.downtown.api}/exports", json={"form_id": form.id}), 202)
    invitation = {"email": "new.cook@example.com", "role": "crew"}
    assert world.owner.pages.send(f"{world.downtown.url}/members/invite", invitation).status_code == 302
    with world.app.app_context():
        begin_night(latest_night(now := dt.datetime.now(dt.UTC)))
    return {
        "at": now.isoformat(),
        "crew": crew.email,
        "manager": manager.email,
        "invited": invitation["email"],
        "submission": sent.id,
        "pdf": pdf.location,
        "export": export["url"],
        "webhook": hook.api,
    }


def queued(redis):
    """RQ keeps a job as a hash of bytes, and a queue as a list of job ids."""
    return {
        "jobs": {
            key.decode(): {
                name.decode(): base64.b64encode(value).decode() for name, value in redis.hgetall(key).items()
            }
            for key in redis.keys("rq:job:*")
        },
        "queues": {
            key.decode(): [job_id.decode() for job_id in redis.lrange(key, 0, -1)]
            for key in redis.keys("rq:queue:*")
        },
    }


if __name__ == "__main__":
    app = services.application({"SIDEWORK_PDF_WAIT_SECONDS": "0"})
    facts = leave_work(World(app))
    click.echo(json.dumps(facts | queued(app.extensions["redis"]), indent=1))
