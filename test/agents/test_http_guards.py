"""Who may ask an agent over HTTP, and what a bad request can do. The page has its own test, in a browser."""

import http.client
import socket
import ssl
import stat
import subprocess
from urllib.parse import quote

import pytest

from http_support import Served
from support import HOST, free_ports

ORDER = {"keys": {"ID": "1"}, "values": {"item": "tea"}}


def test_each_request_needs_the_partys_own_token(shop):
    buyer, seller = Served(shop, "Buyer"), Served(shop, "Seller")
    paths = ["/decisions", "/enactments", "/enactments/1", "/events", "/openapi.json", "/page/../events", "/nothing"]
    requests = [*(("GET", path, None) for path in paths), ("POST", "/actions/Order", ORDER)]
    for header in (None, "Bearer", "Bearer wrong", "Bearer é", f"Basic {buyer.token}", f"Bearer {seller.token}"):
        assert {buyer.request(*request, Authorization=header).status for request in requests} == {401}
    assert (buyer.request("GET", "/health", Authorization=None).status, buyer.events()) == (200, [])
    buyer.restart()
    assert (buyer.get("/decisions")["decisions"], stat.S_IMODE(buyer.token_file.stat().st_mode)) == ([], 0o600)
    assert not [path for path in shop.folder.glob("[0-9]*.*") if buyer.token in path.read_text()]


def test_a_page_of_another_origin_can_neither_act_nor_read(shop):
    buyer = Served(shop, "Buyer")
    for headers in ({"Origin": f"http://{HOST}:1"}, {"Origin": "null"}, {"Sec_Fetch_Site": "same-site"}):
        assert buyer.request("POST", "/actions/Order", ORDER, **headers).status == 403
    preflight = buyer.request("OPTIONS", "/actions/Order", Origin=f"http://{HOST}:1", Authorization=None)
    assert (preflight.status, preflight.headers["Access-Control-Allow-Origin"], buyer.events()) == (401, None, [])
    assert buyer.request("POST", "/actions/Order", ORDER, Origin=buyer.url).status == 200


def test_a_key_may_hold_any_character(shop):
    buyer = Served(shop, "Buyer")
    keys = ["a", "a/abandon", "100%", "%2F", "a\r\nb: c", "ü?#"]
    for key in keys:
        buyer.act("Order", key, {"item": "tea"})
    assert [buyer.get(f"/enactments/{quote(key, safe='')}")["keys"]["ID"] for key in keys] == keys
    assert buyer.request("POST", "/enactments/a%2Fabandon", {"reason": "x"}).status == 405
    assert buyer.request("POST", "/enactments/a%2Fabandon/abandon", {"reason": "x"}).body["keys"] == {"ID": keys[1]}
    stream = buyer.stream()
    assert [next(stream)["keys"]["ID"] for _ in keys] == keys


def test_a_body_that_is_too_large_or_too_deep_is_refused(shop):
    buyer = Served(shop, "Buyer")

    def status_with(item):
        body = b'{"keys": {"ID": "1"}, "values": {"item": %b}}' % item
        return buyer.request("POST", "/actions/Order", body).status

    items = [
        b'"%b"' % (b"x" * 2**20),
        b'"%b"' % (b"x" * 70_000),
        b"[" * 101 + b"]" * 101,
        b"[" * 100_000,
        b"NaN",
        b"\xff",
    ]
    assert [status_with(item) for item in items] == [413, 422, 422, 422, 422, 422]
    assert (buyer.events(), "Traceback" in buyer.process.log) == ([], False)


def test_a_stream_that_is_never_read_holds_up_nobody(shop):
    buyer = Served(shop, "Buyer")
    stalled = buyer.send("GET", "/events", Accept="text/event-stream")
    stalled.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    assert {buyer.act("Order", str(key), {"item": "x" * 50_000}).status for key in range(200)} == {200}
    assert (buyer.process.terminate(), "Traceback" in buyer.process.log) == (143, False)


def test_another_address_needs_a_certificate_or_a_proxy(shop):
    status, log = shop.finish("run.py", "Buyer", "--http", 1, "--http-host", "127.0.0.2")
    assert (status, "needs --http-cert or --http-behind-proxy" in log) == (2, True)
    request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext"
    subprocess.run(["openssl", *request.split(), f"subjectAltName=IP:{HOST}"], cwd=shop.folder, check=True)
    buyer = Served(shop, "Buyer", "--http-cert", "cert.pem", "--http-key", "key.pem")
    context = ssl.create_default_context(cafile=shop.folder / "cert.pem")
    connection = http.client.HTTPSConnection(HOST, buyer.port, context=context)
    connection.request("GET", "/health")
    assert connection.getresponse().status == 200


@pytest.mark.parametrize(
    ("python_flags", "flags", "words"),
    [(["-S"], [], "pip install -r requirements.txt"), ([], ["--http-cert", "none.pem"], "Cannot use the certificate")],
)
def test_what_is_missing_is_named(shop, python_flags, flags, words):
    status, log = shop.finish(*python_flags, "run.py", "Buyer", "--http", *free_ports(1), *flags)
    assert (status, words in log, "Traceback" in log) == (2, True, False)
