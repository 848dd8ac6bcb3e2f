import gzip
import io

import pytest
from openapi_spec_validator import validate

from tenant_app.core.web.site_urls import local_path
from tests.support import services
from tests.support.clients import Pages, html_of


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b"{", 400),
        (b"\xff\xfe\xfd", 400),
        (b'{"idempotency_key": "a\\u0000"}', 400),
        (b'{"idempotency_key": "\\ud800"}', 400),
        (b'{"idempotency_key": "a", "values": {"note": NaN}}', 400),
        (b'{"idempotency_key": "a", "values": {"note": 1e999}}', 400),
        (b'{"idempotency_key": "a", "idempotency_key": "b"}', 400),
        (b"[" * 50_000, 400),
        (b"9" * 50_000, 400),
        (b"[]", 422),
        (b"null", 422),
        (b"", 422),
        (b'{"idempotency_key": 7}', 422),
        (b'{"idempotency_key": ""}', 422),
        (b'{"idempotency_key": "' + b"k" * 9000 + b'"}', 422),
        (b'{"idempotency_key": "a", "values": []}', 422),
        (b'{"idempotency_key": "a", "sumbit": true}', 422),
        (b'{"idempotency_key": "a", "version": 99999999999999999999}', 422),
        (b'{"idempotency_key": "a", "values": {"note": {"a": 1}}}', 422),
        (b'{"idempotency_key": "a", "values": {"note": "' + b"x" * 20_001 + b'"}}', 422),
        (b'{"idempotency_key": "' + b"x" * 2_000_000 + b'"}', 413),
    ],
    ids=lambda value: repr(value)[:50],
)
def test_a_bad_body_gets_a_clear_refusal_and_stores_nothing(world, body, status):
    form = world.form()
    response = world.owner.api.post(f"{form.api}/submissions", data=body, content_type="application/json")
    assert response.status_code == status
    assert response.json.keys() == {"message", "code", "errors"}
    assert world.sql("SELECT FROM submissions WHERE form_id = %s", form.id) == []


def test_an_oversized_body_of_unknown_length_is_refused_with_the_limit(world):
    response = world.owner.api.post(
        f"{world.downtown.api}/forms",
        input_stream=io.BytesIO(b" " * 3_000_000),
        content_type="application/json",
        headers={"Transfer-Encoding": "chunked"},
        environ_overrides={"wsgi.input_terminated": True},
    )
    assert response.status_code == 413
    assert "2 MB" in response.json["message"]


def test_the_api_answers_in_json_even_to_a_wrong_address_method_or_type(world):
    api, forms = world.owner.api, f"{world.downtown.api}/forms"
    responses = [
        api.get("/api/v1/nothing"),
        api.get(f"{forms}/7"),
        api.delete(forms),
        api.post(forms, data={"a": 1}),
    ]
    assert [(one.status_code, one.json["code"]) for one in responses] == [
        (404, "NOT_FOUND"),
        (404, "NOT_FOUND"),
        (405, "METHOD_NOT_ALLOWED"),
        (415, "UNSUPPORTED_MEDIA_TYPE"),
    ]


def test_the_openapi_document_is_valid_and_lists_every_api_route(app):
    document = app.test_client().get("/api/v1/openapi.json").json
    validate(document)
    routes = [
        one for one in app.url_map.iter_rules() if one.rule.startswith("/api/") and "openapi" not in one.rule
    ]
    assert sum(map(len, document["paths"].values())) == len(routes)


def test_a_page_refuses_a_post_without_its_csrf_token(world):
    response = world.owner.pages.post(f"{world.downtown.url}/forms/new", data={"title": "Forged"})
    assert response.status_code == 400
    assert world.sql("SELECT FROM forms WHERE tenant_id = %s", world.tenant_id) == []


def test_nul_in_a_form_or_an_address_is_no_server_error(world):
    assert world.owner.pages.send(f"{world.downtown.url}/forms/new", {"title": "A\0B"}).status_code == 302
    assert "AB" in world.owner.pages.read(f"{world.downtown.url}/forms")
    assert world.owner.pages.get(f"{world.downtown.url}/fill/a%00b").status_code == 404


def test_nor_is_a_part_with_no_name(app):
    body = b"--end\r\nContent-Disposition: form-data\r\n\r\nx\r\n--end--\r\n"
    response = Pages(app).send("/sign-in", body, content_type="multipart/form-data; boundary=end")
    assert response.status_code == 422


def test_pages_allow_nothing_inline_or_foreign_and_are_not_cached(world):
    headers = world.owner.pages.get(f"{world.downtown.url}/forms").headers
    assert headers["Content-Security-Policy"].startswith("default-src 'self';")
    assert "unsafe" not in headers["Content-Security-Policy"]
    assert headers["Cache-Control"] == "no-store"


def test_static_files_are_bundled_compressed_and_cached(app):
    visitor = Pages(app)
    [address] = html_of(visitor.get("/sign-in")).xpath("//link[@rel='stylesheet']/@href")
    response = visitor.get(address, headers={"Accept-Encoding": "gzip"})
    assert b".button" in gzip.decompress(response.data)
    assert "immutable" in response.headers["Cache-Control"]
    assert visitor.get("/static/older/css/app.css").headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize(
    "target", ["//example.com", "/\\example.com", "https://example.com", "/\t/example.com", ""]
)
def test_a_redirect_never_leaves_the_site(target):
    assert local_path(target) == "/"


def test_without_its_database_the_process_is_alive_but_not_ready(world, environment, tmp_path):
    storage = services.new_storage(tmp_path)
    app = services.build(environment | storage)
    client = app.test_client()
    assert client.get("/readyz").status_code == 200
    name = storage["DATABASE_URL"].partition("?")[0].rpartition("/")[2]
    world.sql(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
    world.sql("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = %s", name)
    assert (client.get("/healthz").status_code, client.get("/readyz").status_code) == (200, 503)
    assert (
        client.get("/api/v1/workspaces", headers={"Authorization": "Bearer x"}).json["code"] == "UNAVAILABLE"
    )
