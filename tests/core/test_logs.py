import json
import logging
import re

import pytest

from tenant_app.core import logs
from tenant_app.filling.public.public_access import PublicLinkAccess
from tests.support.clients import Pages


@pytest.fixture
def lines(caplog):
    caplog.set_level(logging.INFO, "tenant_app")
    return lambda: [json.loads(logs.JsonLines().format(record)) for record in caplog.records]


def test_a_request_has_one_line_with_its_id_and_its_routes_pattern(world, lines):
    form = world.form()
    response = world.manager.api.get(f"{form.api}/submissions?q=marisol")
    [line] = [one for one in lines() if one.get("request_id") == response.headers["X-Request-ID"]]
    assert line["route"] == "/api/v1/workspaces/<uuid:workspace_id>/forms/<uuid:form_id>/submissions"
    assert (line["method"], line["status"], line["tenant"]) == ("GET", 200, str(world.tenant_id))
    assert "marisol" not in str(lines())


def test_a_failure_is_logged_under_the_requests_id_without_the_token_in_its_path(
    app, world, lines, monkeypatch
):
    token = world.form(purpose="public_request").share(world.owner)
    monkeypatch.setattr(PublicLinkAccess, "refuse_if_closed", lambda _: int(token))
    monkeypatch.setitem(app.config, "PROPAGATE_EXCEPTIONS", False)
    response = Pages(app).get(f"/f/{token}")
    assert Pages(app).open(f"/f/{token}/nothing", method=token).status_code == 404
    error, request = (one for one in lines() if one.get("request_id") == response.headers["X-Request-ID"])
    assert (error["error"].splitlines()[-1], request["status"]) == ("builtins.ValueError", 500)
    assert token.lower() not in str(lines()).lower()


@pytest.mark.parametrize(
    ("proxies", "given", "is_taken"),
    [
        (1, "0b6f4a52-5c1e-4b8e-9a55-3f1f6c0d2e77", True),
        (0, "0b6f4a52-5c1e-4b8e-9a55-3f1f6c0d2e77", False),
        (1, 'abcdefgh" level="error', False),
        (1, "a" * 65, False),
        (1, "", False),
    ],
)
def test_an_id_is_taken_only_from_a_proxy_and_only_if_well_formed(app, configure, proxies, given, is_taken):
    configure(trusted_proxies=proxies)
    returned = app.test_client().get("/healthz", headers={"X-Request-ID": given}).headers["X-Request-ID"]
    assert returned == given if is_taken else re.fullmatch("[0-9a-f]{32}", returned)


def test_a_job_has_a_line_that_names_its_listener_and_tenant(world, lines):
    world.let_a_night_pass()
    ours = [one for one in lines() if one["message"] == "job" and one["tenant"] == str(world.tenant_id)]
    assert any(one["listener"].endswith(":trim_webhook_log") for one in ours)


@pytest.mark.parametrize("anonymous", [False, True])
def test_a_requests_id_follows_it_through_its_jobs_unless_that_would_unmask_someone(world, lines, anonymous):
    form = (
        world.form(purpose="evaluation", anonymous=True, review=True)
        if anonymous
        else world.form(review=True)
    )
    body = {"idempotency_key": "once", "submit": True}
    request_id = world.crew.api.post(f"{form.api}/submissions", json=body).headers["X-Request-ID"]
    world.sql("UPDATE outbox SET available_at = now() WHERE tenant_id = %s", world.tenant_id)
    world.run_jobs()
    jobs = {one["listener"].partition(":")[2]: one for one in lines() if one["message"] == "job"}
    for name in ("tell_of_submission", "mail_notice"):
        assert jobs[name].get("request_id") == (None if anonymous else request_id)


def test_the_text_format_has_the_same_facts(app, lines, caplog):
    response = app.test_client().get("/nothing")
    text = logs.TextLines().format(caplog.records[-1])
    assert (
        f"request request_id={response.headers['X-Request-ID']} method=GET route=unmatched status=404" in text
    )
