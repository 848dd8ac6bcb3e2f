"""Requests that schemathesis makes up from the OpenAPI document, sent to real records.

Each operation first gets a sound request, made of the document's examples and its scene, which must succeed.
`GENERATED_REQUESTS=40` then sends that many of each mode, where the suite sends a few.
"""

import os
import re
from collections import Counter

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from tests.support.scenes import Scene, Scenes

EACH = int(os.environ.get("GENERATED_REQUESTS", 2))


@pytest.fixture
def known(world, real_ids, model, configure):
    """No job runs, and those that were asked for go with the test."""
    form = world.form(assistant=True)
    waiting = world.owner.api.post(f"{form.api}/assist", json={"text": "All is well"})
    configure(assistant=None)  # From here on, the built-in engine answers.
    yield real_ids | {"workspace_id": world.downtown.id, "errand_id": waiting.location[-36:]}
    world.sql("DELETE FROM outbox WHERE tenant_id = %s", world.tenant_id)


def in_order(schema):
    """What would take a record from the others goes last, and a part before its whole."""

    def turn(operation):
        return (True, -len(operation.path)) if operation.method.upper() == "DELETE" else (False, 0)

    return sorted((one.ok() for one in schema.get_all_operations()), key=turn)


def view_names(app):
    """By the label of its operation."""
    return {
        f"{method} " + re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", route.rule): route.endpoint.rpartition(".")[2]
        for route in app.url_map.iter_rules()
        for method in route.methods
    }


def examples(document, operation):
    """Each example in the document, and the first option of any choice that must be made."""

    def resolved(schema):
        return (
            document["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
            if "$ref" in schema
            else schema
        )

    described = document["paths"][operation.path][operation.method]
    query = [one for one in described.get("parameters", ()) if one["in"] == "query"]
    inputs = {one["name"]: one["schema"] for one in query}
    required = [one["name"] for one in query if one["required"]]
    for content in described.get("requestBody", {}).get("content", {}).values():
        body = resolved(content["schema"])
        inputs, required = body["properties"], body.get("required", ())
    found = {}
    for name, schema in inputs.items():
        choices = [True] if schema.get("type") == "boolean" else resolved(schema).get("enum")
        if offered := schema.get("examples") or (name in required and choices):
            found[name] = offered[0]
    return found


def mixed(sound, made_up, keys, turn):
    """Chance would rarely get a whole request right, so two in three are sound but for one part."""
    if not isinstance(made_up, dict) or not made_up or turn % 3 == 0:
        return made_up
    name, value = list(made_up.items())[turn % len(made_up)]
    if isinstance(value, dict) and isinstance(sound.get(name), dict):
        keys = keys or list(sound[name])
        value = sound[name] | {keys[sum(map(ord, key)) % len(keys)]: one for key, one in value.items()}
    return sound | {name: value}


class Trial:
    """One operation's requests."""

    def __init__(self, operation, examples, set_scene, known, owner, receiver):
        self.operation, self.examples, self.set_scene = operation, examples, set_scene
        self.known, self.owner, self.receiver = known, owner, receiver
        self.scene, self.statuses, self.failures = None, [], {}

    def send(self, case, is_sound=False):
        try:
            scene = self.scene = self.scene or self.set_scene()
        except AssertionError as error:
            self.failures["its scene"] = repr(error)
            return None
        ids, sound = self.known | scene.ids, self.examples | scene.given
        case.path_parameters = {one.name: str(ids[one.name]) for one in self.operation.path_parameters}
        part = "body" if self.operation.body else "query"
        sent = sound if is_sound else mixed(sound, getattr(case, part), scene.keys, len(self.statuses))
        if isinstance(sent, dict) and "url" in sent:
            sent = sent | {"url": self.receiver.url}
        setattr(case, part, sent)
        try:
            response = case.call(headers={"Authorization": f"Bearer {(scene.by or self.owner).token}"})
            self.statuses.append(response.status_code)
            case.validate_response(response, checks=[not_a_server_error, response_schema_conformance])
        except (Exception, schemathesis.errors.FailureGroup) as error:
            self.failures[type(error)] = f"{sent!r}: {error!r}"
            return None
        if response.status_code < 400:
            self.scene = None
        return response

    def refusal_of_sound_request(self):
        media_type = self.operation.body[0].media_type if self.operation.body else None
        response = self.send(self.operation.Case(media_type=media_type), is_sound=True)
        return response.text if response and response.status_code >= 400 else None

    def send_generated(self):
        some = settings(max_examples=EACH, phases=[Phase.generate], suppress_health_check=list(HealthCheck))

        def send(case):
            self.send(case)

        for mode in GenerationMode if self.operation.body or self.operation.query else ():
            some(given(self.operation.as_strategy(generation_mode=mode))(send))()


def test_every_operation_can_succeed_none_is_a_server_error_and_replies_are_as_documented(
    app, world, known, receiver
):
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", app)
    schema.config.generation.update(with_security_parameters=False)  # A spoiled token tries no operation.
    scenes, views = Scenes(world, known), view_names(app)
    failures, refused, statuses = {}, {}, Counter()
    assert {name for name in vars(Scenes) if not name.startswith("_")} <= {*views.values()}
    for operation in in_order(schema):
        view = views[operation.label]
        sound = examples(schema.raw_schema, operation)
        trial = Trial(operation, sound, getattr(scenes, view, Scene), known, world.owner, receiver)
        if refusal := trial.refusal_of_sound_request():
            refused[view] = refusal
        trial.send_generated()
        failures |= {(view, kind): text for kind, text in trial.failures.items()}
        statuses.update(trial.statuses)
    print(len(in_order(schema)), "operations. Replies by status:", sorted(statuses.items()))  # noqa: T201
    assert failures == {}
    assert refused == {}
    assert receiver.requests == []
