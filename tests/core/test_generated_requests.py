"""Requests that schemathesis makes up from the OpenAPI document, sent to real records.

`GENERATED_REQUESTS=40` sends that many to each operation, where the suite sends a few.
"""

import os
import uuid

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from tenant_app.definition.fields import FIELD_TYPES, Question
from tests.support.world import NOTE, definition, fresh

EACH = int(os.environ.get("GENERATED_REQUESTS", 2))
QUESTIONS = [name for name, kind in FIELD_TYPES.items() if issubclass(kind, Question)]
ENDINGS = ("/archive", "/anonymize", "/delete-for-good", "/bulk", "/own-copy")


@pytest.fixture
def known(world, real_ids):
    """No job runs, and those that were asked for go with the test."""
    form = world.form(NOTE, *map(fresh, QUESTIONS), assistant=True)
    ours = {
        "form of every type": form.id,
        "workspace_id": world.downtown.id,
        "token": form.share(world.owner),
    }
    drafts = {
        "draft": world.owner.made(f"{form.api}/submissions", idempotency_key="draft"),
        "visitor's draft": world.owner.made(
            f"/api/v1/public/forms/{ours['token']}/submissions", idempotency_key=uuid.uuid4().hex
        ),
    }
    yield {name: str(value) for name, value in (real_ids | ours | drafts).items()}
    world.sql("DELETE FROM outbox WHERE tenant_id = %s", world.tenant_id)


def in_order(schema):
    """What would take a record from the others goes last, and a part before its whole."""

    def turn(operation):
        deletes = operation.method.upper() == "DELETE"
        return deletes or operation.path.endswith(ENDINGS), -len(operation.path) if deletes else 0

    return sorted((one.ok() for one in schema.get_all_operations()), key=turn)


def sound_body(path, known):
    """For the operations whose body chance would never get right."""
    schedule, alert = {"rrule": "FREQ=DAILY", "due": "10:00"}, {"name": "All", "roles": ["owner"]}
    by_ending = {
        "routines": schedule,
        "{routine_id}": schedule,
        "alerts": alert,
        "{alert_id}": alert,
        "binders": {"from": "2026-01-01", "to": "2026-01-31", "form_ids": [known["form_id"]]},
        "assist": {"text": "The cooler is at 38"},
        "forms": {"definition": definition()},
    }
    return by_ending.get(path.rpartition("/")[2])


def aim(case, known, receiver):
    """Made-up ids and keys would end at the first look-up."""
    path, body = case.operation.path, case.body
    if "/public/" in path:
        known = known | {"submission_id": known["visitor's draft"]}
    elif path.endswith(("/assist", "{form_id}/submissions")):
        known = known | {"form_id": known["form of every type"]}
    elif path.endswith(("{submission_id}", "{submission_id}/submit")) and case.method != "GET":
        known = known | {"submission_id": known["draft"]}
    names = [one.name for one in case.operation.path_parameters]
    case.path_parameters = {name: known.get(name, str(uuid.UUID(int=0))) for name in names}
    if isinstance(body, dict):
        if sound := sound_body(path, known):
            case.body = body = sound | dict(list(body.items())[-1:])
        body.update({name: known[name] for name in body if name.endswith("_id") and name in known})
        if "url" in body:
            body["url"] = receiver.url
        if isinstance(values := body.get("values"), dict):
            body["values"] = {
                QUESTIONS[sum(map(ord, key)) % len(QUESTIONS)]: value for key, value in values.items()
            }


def test_no_generated_request_is_a_server_error_and_replies_are_as_documented(app, world, known, receiver):
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", app)
    headers, failures, served = {"Authorization": f"Bearer {world.owner.token}"}, {}, set()

    def exercise(case):
        aim(case, known, receiver)
        if "export" in case.operation.path or "binders" in case.operation.path:  # Only a few may wait.
            others = "DELETE FROM exports WHERE tenant_id = %s AND id <> %s"
            world.sql(others, world.tenant_id, known["export_id"])
        try:
            response = case.call(headers=headers)
            case.validate_response(response, checks=[not_a_server_error, response_schema_conformance])
        except (Exception, schemathesis.errors.FailureGroup) as error:
            failures[case.operation.label, type(error)] = f"{case.query} {case.body!r}: {error!r}"
        else:
            served.update([case.operation.label] if response.status_code < 400 else [])

    operations = in_order(schema)
    for operation in operations:
        has_input = operation.body or operation.query
        for mode in GenerationMode if has_input else [GenerationMode.POSITIVE]:
            some = settings(
                max_examples=EACH if has_input else 1,
                phases=[Phase.generate],
                suppress_health_check=list(HealthCheck),
            )
            some(given(operation.as_strategy(generation_mode=mode))(exercise))()
    assert failures == {}
    assert len(served) > len(operations) / 2
