"""Where a webhook may connect. Names are answered by a stand-in, and every server is on loopback."""

import contextlib
import socket
import time
from ipaddress import ip_address

import pytest

from tenant_app.notifications.webhooks import safe_http
from tests.support.receiver import Receiver
from tests.support.services import free_port
from tests.support.webhooks import Hook


@pytest.fixture(autouse=True)
def names(monkeypatch):
    """By name, the answer to each look-up in turn."""
    answers = {"127.0.0.1": [["127.0.0.1"]] * 9}

    def resolve(host, port):
        if not answers.get(host):
            raise socket.gaierror
        return [ip_address(one) for one in answers[host].pop(0)]

    monkeypatch.setattr(safe_http, "resolve", resolve)
    return answers


@pytest.fixture
def inside():
    """A server of the operator's own, which no webhook may reach."""
    with Receiver("127.0.0.2") as running:
        yield running
    assert running.requests == []


def outcome(world, url):
    call = Hook(world.manager, world.form(), url).test()
    return call["status"], call["attempts"][0]["error"] or call["attempts"][0]["status"]


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "0.0.0.0", "10.0.0.1", "172.16.0.1", "192.168.0.1", "169.254.0.1", "100.64.0.1"),
        *("192.0.0.9", "224.0.0.1", "255.255.255.255", "::", "::1", "fe80::1", "fd00::1", "ff02::1"),
        *("::ffff:127.0.0.1", "::127.0.0.1", "64:ff9b::7f00:1", "2002:7f00:1::"),
    ],
)
def test_these_addresses_are_not_public(address):
    assert not safe_http.is_public(ip_address(address))


@pytest.mark.parametrize("address", ["11.0.0.1", "2600::1", "64:ff9b::b00:1"])
def test_these_are(address):
    assert safe_http.is_public(ip_address(address))


@pytest.mark.parametrize(
    "url",
    [
        *(
            "ftp://hooks.test",
            "file:///tmp/x",
            "hooks.test",
            "http://",
            "http://a:b@hooks.test",
            "http://[::1",
        ),
        *("http://hooks.test:99999", "http://hooks.test/a\r\nX: y", "http://127.0.0.2", "http://[::1]/"),
    ],
)
def test_a_bad_address_is_refused_when_it_is_saved(world, receiver, url):
    refused = world.manager.api.post(f"{world.form().api}/webhooks", json={"url": url})
    assert refused.json["errors"].keys() == {"url"}


def test_loopback_is_refused_unless_the_operator_allows_it(world, receiver, configure, names):
    names["hooks.test"] = [["127.0.0.1"]] * 2
    url = f"http://hooks.test:{receiver.server_port}/"
    assert outcome(world, url) == ("delivered", 200)
    assert receiver.requests[0].headers["Host"] == f"hooks.test:{receiver.server_port}"
    configure(webhook_networks=[])
    assert (outcome(world, url), len(receiver.requests)) == (("failed", "not_allowed"), 1)


@pytest.mark.parametrize("answer", [["127.0.0.2"], ["127.0.0.1", "127.0.0.2"]])
def test_a_name_that_leads_inside_is_refused(world, receiver, inside, names, answer):
    names["hooks.test"] = [answer]
    assert outcome(world, f"http://hooks.test:{inside.server_port}/") == ("failed", "not_allowed")


def test_a_name_that_changes_after_the_check_gets_nowhere(world, receiver, inside, names):
    names["hooks.test"] = [["127.0.0.1"], ["127.0.0.2"]]
    assert outcome(world, f"http://hooks.test:{inside.server_port}/") == ("waiting", "network")
    assert names["hooks.test"] == [["127.0.0.2"]]


def test_a_redirect_and_a_proxy_are_not_followed(world, receiver, inside, monkeypatch):
    monkeypatch.setenv("http_proxy", inside.url)
    receiver.answer(307, Location=inside.url)
    assert outcome(world, receiver.url) == ("failed", 307)


def test_the_operator_can_list_the_allowed_domains(world, receiver, configure, names):
    form = world.form()
    earlier = Hook(world.manager, form, "https://elsewhere.test")
    configure(webhook_domains=["hooks.test"])
    statuses = [
        world.manager.api.post(f"{form.api}/webhooks", json={"url": f"https://{host}/"}).status_code
        for host in ("hooks.test", "a.HOOKS.test.", "evilhooks.test", "hooks.test.evil.test")
    ]
    assert statuses == [201, 201, 422, 422]
    assert earlier.test()["attempts"][0]["error"] == "not_allowed"


def test_network_failures_are_named_and_tried_again(world, receiver):
    assert outcome(world, "http://unknown.test/") == ("waiting", "dns")
    assert outcome(world, f"http://127.0.0.1:{free_port()}/") == ("waiting", "network")
    assert outcome(world, receiver.url.replace("http", "https")) == ("waiting", "tls")
    receiver.respond = lambda handler: handler.wfile.write(b"not http\r\n")
    assert outcome(world, receiver.url) == ("waiting", "network")


def test_a_server_that_drips_its_reply_is_cut_off(world, receiver, monkeypatch):
    def drip(handler):
        with contextlib.suppress(OSError):
            while True:
                handler.wfile.write(b"H")
                time.sleep(0.02)

    monkeypatch.setattr(safe_http, "TIMEOUT_SECONDS", 0.3)
    receiver.respond = drip
    assert outcome(world, receiver.url) == ("waiting", "timeout")
