"""Requests made from the URL map."""

import re
import uuid

from tenant_app.core import authorization
from tests.support.assistant import article
from tests.support.builder import Builder
from tests.support.clients import data_of
from tests.support.directory import ids_for_routes
from tests.support.documents import Doc, text, variable
from tests.support.routines import Routine
from tests.support.world import NOTE, field

NO_RECORDS = ("forms", "crew", "opening", "alert", "es", "offer-letter", "contacts", "csv")


def urls_of(app, **known):
    """Each method of each route, with its rule, and made-up values for the parts that are not `known`."""

    def value(part):
        return str(known.get(part[2], 0 if part[1] == "int" else uuid.uuid4()))

    for route in app.url_map.iter_rules():
        for method in sorted(route.methods - {"HEAD", "OPTIONS"}):
            yield (
                authorization.rule_of(app, route.endpoint),
                method,
                re.sub(r"<(?:(\w+):)?(\w+)>", value, route.rule),
            )


def requests_to(app, keep, **known):
    found = [(method, url) for rule, method, url in urls_of(app, **known) if keep(rule)]
    assert len(found) > 10
    return found


def in_workspace(rule):
    return isinstance(rule, authorization.Permission)


def status_for(person, method, url):
    if url.startswith("/api/"):
        return person.api.open(url, method=method, json={}).status_code
    return person.pages.open(url, method=method, headers={"X-CSRFToken": person.pages.csrf}).status_code


def make_records(world, receiver):
    form, made = world.form(NOTE, field("clean", "check", on_fail=["action"])), world.owner.made
    routine = Routine(world.owner, form)
    hook_id = made(f"{form.api}/webhooks", url=receiver.url)
    for kind in ("folders/new", "tags"):
        world.owner.pages.send(f"{world.downtown.url}/organize/forms/{kind}", {"name": "Ours", "parent": ""})
    builder = Builder(world.owner, form)
    builder.post("fields/note/keep")
    [saved_id] = builder.saved_fields()
    builder.post("lock/release")
    return {
        "saved_id": saved_id,
        **dict(
            zip(("listed", "role", "starter", "notice_kind", "tag", "template"), NO_RECORDS, strict=False)
        ),
        **ids_for_routes(world),
        "table": "forms",
        "document_id": Doc.published(world, text("Ours")).id,
        "testimonial_id": made(f"{world.downtown.api}/testimonials", customer_name="Ours", content="Ours"),
        "widget_id": made(f"{world.downtown.api}/widgets", name="Ours"),
        "article_id": article(world, "Ours"),
        "variable_id": variable(world, "Ours"),
        "row_id": form.id,
        "item_id": form.id,
        "folder_id": world.id_of("folders", "Ours"),
        "tag_id": world.id_of("tags", "Ours"),
        "role_id": world.role("Ours"),
        "location_id": world.downtown.id,
        "webhook_id": hook_id,
        "call_id": made(f"{form.api}/webhooks/{hook_id}/test"),
        "alert_id": made(f"{form.api}/alerts", name="All", roles=["owner"]),
        "view_id": made(f"{world.downtown.api}/views", name="Ours", shared=True),
        "export_id": made(f"{world.downtown.api}/exports"),
        "form_id": form.id,
        "slug": form.slug,
        "key": "note",
        "user_id": world.crew.id,
        "person_id": world.person("Ana"),
        "submission_id": form.submit(world.crew, {"note": "Ours", "clean": "fail"})["id"],
        "action_id": data_of(world.owner.api.get(f"{world.downtown.api}/actions"))[0]["id"],
        "routine_id": routine.id,
        "task_id": routine.tasks[0]["id"],
        "membership_id": world.crew.membership_id,
    }
