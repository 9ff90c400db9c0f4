import contextlib
import http.client
import json
import re
import socket
import ssl
import subprocess

import pytest

DEAL = {"product": "fx_forward", "side": "buy", "currency": "USD", "end": "1M", "price": "par"}
QUESTIONS = {
    "what-if": {"account": "DEALER", "trades": [{"deal": DEAL | {"notional": 5}}]},
    "largest-size": {"account": "DEALER", "deal": DEAL},
    "stress": {"account": "DEALER", "shifts": {"fx": "+5%"}},
}
ABOUT_A_CODE = [
    f"{route}?account=DEALER" for route in ("limits", "positions", "explain", "day")
] + ["watch?code=DEALER"]


class Site:
    def __init__(self, address, process):
        self.server = ["--server", address]
        self.host = process.stdout.readline().split("/")[2]

    def open(self, path, body=None, token=None, method=None, **headers):
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        if token:
            headers["Authorization"] = f"Bearer {token}"
        if body is not None:
            headers.setdefault("Content-Type", "application/json")
        connection = http.client.HTTPConnection(self.host, timeout=30)
        connection.request(
            method or ("GET" if body is None else "POST"),
            path if path.startswith("/") else f"/api/v1/{path}",
            json.dumps(body) if isinstance(body, dict) else body,
            headers,
        )
        return connection.getresponse()

    def json(self, *arguments, **options):
        response = self.open(*arguments, **options)
        assert response.status == 200, response.read()
        return json.load(response)

    def error(self, *arguments, **options):
        response = self.open(*arguments, **options)
        return f"{response.status} {json.load(response)['error']['message']}"

    def raw(self, request):
        host, port = self.host.split(":")
        with socket.create_connection((host, int(port)), 30) as connection:
            connection.sendall(request)
            connection.shutdown(socket.SHUT_WR)
            return connection.makefile("rb").read().decode()


@contextlib.contextmanager
def serving(plimsoll, *flags):
    with plimsoll.serve(
        plimsoll.sample / "market.toml", "--http", "127.0.0.1:0", *flags
    ) as started:
        yield Site(*started)


@pytest.fixture
def site(plimsoll):
    with serving(plimsoll, "--http-host", "Risk.example") as site:
        plimsoll.json("submit", *site.server, *plimsoll.book())
        yield site


def test_the_routes_answer_as_the_commands_do(plimsoll, site):
    def command(*arguments):
        return plimsoll.json(*arguments, *site.server)

    order = ",".join(f"{name}={value}" for name, value in DEAL.items())
    assert site.json("limits")["accounts"] == command("limit")["accounts"]
    assert site.json("explain?account=DEALER&scenarios=5&holdings=20") == command(
        "explain", "DEALER"
    )
    assert site.json("what-if", QUESTIONS["what-if"]) == command(
        "what-if", "DEALER", "--trade", order + ",notional=5"
    )
    assert site.json("largest-size", QUESTIONS["largest-size"]) == command(
        "largest-size", "DEALER", "--order", order
    )
    assert site.json("stress", QUESTIONS["stress"]) == command(
        "stress", "DEALER", "--shift", "fx=+5%"
    )
    assert site.json("market")["commodities"] == command("corridors")["commodities"]
    assert [order["id"] for order in site.json("positions?account=EXPORTER")["orders"]] == ["grain"]
    assert [one["reason"] for one in site.json("day?account=DEALER")["refusals"]] == [
        "insufficient_allotment"
    ]


def test_a_number_keeps_every_digit(site):
    body = '{"collateral": [{"asset": "RUB", "amount": 12345678901234.5678}]}'
    assert b'"balance":12345678901234.5678' in site.open("what-if", body).read()


def test_every_route_is_documented_and_asks_for_a_token(plimsoll, tmp_path):
    tokens = ["--tokens", tmp_path / "tokens.toml"]
    made = {
        role: plimsoll.json(
            "token",
            "create",
            role,
            "--role",
            role,
            *tokens,
            *(["--code", "EXPORTER"] if role == "member" else []),
        )["token"]
        for role in ("operator", "gateway", "monitor", "member")
    }
    (tmp_path / "house").write_text(made["operator"])
    routes = dict.fromkeys([*ABOUT_A_CODE, "session", "market", "servers", "/metrics"]) | QUESTIONS
    declared = re.findall(
        r'"(?:GET|POST)",\s*"(\S+)"', (plimsoll.root / "server/api/http/routes.cc").read_text()
    )
    assert {path.removeprefix("/api/v1/") for path in declared} == {
        route.split("?")[0] for route in routes
    }
    assert all(path in (plimsoll.root / "docs/http.md").read_text() for path in declared)

    with serving(plimsoll, *tokens) as site:
        unopened = {
            route: site.error(route, routes[route], made["member"])
            for route in [*ABOUT_A_CODE, *QUESTIONS]
        }
        plimsoll.json("submit", *site.server, "--token-file", tmp_path / "house", *plimsoll.book())
        for route, body in routes.items():
            assert [
                site.open(route, body, token).status for token in (None, "wrong", made["monitor"])
            ] == [401, 401, 200]
        for route, told in unopened.items():
            assert site.error(route, routes[route], made["member"]) == told and told.startswith(
                "404"
            )
        assert [
            site.open("/metrics", token=made[role]).status for role in ("member", "gateway")
        ] == [403, 403]
        assert [site.open(path).status for path in ("/", "/monitor.js", "/healthz")] == [200] * 3

        assert list(site.json("limits", token=made["member"])["accounts"]) == ["EXPORTER"]
        assert site.json("market", token=made["member"])["house"] is None
        stream = site.open("watch", token=made["member"])
        assert [update["account"] for update in json.loads(stream.readline())["updates"]] == [
            "EXPORTER"
        ]
        more = [site.open("watch", token=made["member"]) for _ in range(16)]
        assert [response.status for response in more] == [200] * 15 + [429]
        plimsoll.json("token", "revoke", "member", *tokens)
        assert "unknown or revoked" in json.loads(stream.readlines()[-1])["error"]["message"]


def test_another_site_gets_nothing_even_with_no_tokens(site):
    port = site.host.split(":")[1]
    for route in ("limits", "/metrics", "/monitor.js"):
        assert "403 Host: 'evil.test" in site.error(route, Host=f"evil.test:{port}")
        for headers in (
            {"Origin": "http://evil.test"},
            {"Origin": "null"},
            {"Origin": "http://127.0.0.1:1"},
            {"Sec_Fetch_Site": "same-site"},
            {"Sec_Fetch_Site": "cross-site"},
        ):
            assert site.error(route, **headers) == "403 the request comes from another site"
    for host in ("127.0.0.1.evil.test", "localhost.evil.test", "", "risk.example@evil.test"):
        assert site.open("/", Host=host).status == 403
    for host in (f"localhost:{port}", "risk.EXAMPLE", f"[::1]:{port}"):
        assert site.open("limits", Host=host, Origin=f"http://{host}").status == 200
    assert site.error("stress", QUESTIONS["stress"], Content_Type="text/plain").startswith("415")
    assert site.open("stress", method="OPTIONS").status == 405

    page = site.open("/", Sec_Fetch_Site="cross-site")  # a link to it
    assert page.status == 200 and not any(
        name.startswith("Access-Control") for name in page.headers
    )
    assert re.match(
        "default-src 'none';.* frame-ancestors 'none'", page.headers["Content-Security-Policy"]
    )


def test_bad_requests_get_clear_errors_and_the_server_goes_on(site):
    trade = {"deal": DEAL | {"notional": 1}}
    for route, body, words in [
        ("/etc/passwd", None, "404 there is nothing at '/etc/passwd'"),
        (
            "explain?acount=DEALER",
            None,
            "400 'acount' is an unknown parameter; did you mean 'account'",
        ),
        ("explain?account=DEALER&account=A", None, "400 account: is given twice"),
        ("explain?account=%zz", None, "400 '%zz' has a %"),
        ("explain?account=%ff%0a", None, "400 account: '\\xFF\\x0A' has a control character"),
        ("explain?account=DEALER&scenarios=-1", None, "400 scenarios: '-1' is not a whole number"),
        ("limits?account=", None, "400 account: is missing"),
        ("what-if", "{", "400 the body: is not JSON, at byte 1"),
        ("what-if", "[]", "400 the body: must be an object"),
        ("what-if", "[" * 100_000, "400 the body: is nested too deeply"),
        ("what-if", '{"account": "A", "account": "B"}', "has the key 'account' twice"),
        ("what-if", {"trade": []}, "did you mean 'trades'"),
        ("what-if", {"trades": [trade] * 1001}, "may have at most 1000"),
        (
            "what-if",
            {"trades": [trade, {"deal": {"notional": "1,5"}}]},
            "400 trades[1]: deal: notional: '1,5' is not a number",
        ),
        ("what-if", {"collateral": [{"asset": "RUB"}]}, "400 collateral[0]: amount: is missing"),
        (
            "what-if",
            {"trades": [{"deal": trade["deal"] | {"currency": "GBP"}}]},
            "400 trades[0]: currency: the market has no currency",
        ),
        (
            "stress",
            {"shifts": {f"fx.{i}": "1%" for i in range(1001)}},
            "a stress takes from 1 to 1000",
        ),
        ("stress", " " * (3 << 20), "413 the request's body is more than 1 MiB"),
        ("stress", iter([b" " * (1 << 19)] * 3), "413 the request's body"),
        ("limits?account=" + "A" * 20_000, None, "431 the request's headers are more than 16 KiB"),
    ]:
        assert words in site.error(route, body)
    assert site.raw(b"\x16\x03\x01 hello\r\n\r\n").startswith("HTTP/1.1 400")
    health = b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"
    assert site.raw(health * 3).count("\r\n\r\nok\n") == 3
    assert site.raw(health.replace(b"GET", b"HEAD")).endswith("\r\n\r\n")


def test_metrics_count_and_time_the_checks(plimsoll, tmp_path):
    with plimsoll.serve(
        plimsoll.sample / "market.toml",
        "--gateway",
        "127.0.0.1:0",
        "--http",
        "127.0.0.1:0",
        "--data",
        tmp_path,
    ) as (address, process):
        gateway = process.stdout.readline().split()[-1]
        site = Site(address, process)
        plimsoll.json("submit", *site.server, *plimsoll.book())
        bench = [
            plimsoll.binary.with_name("plimsoll-bench"),
            "--quick",
            *site.server,
            "--gateway",
            gateway,
            plimsoll.book()[-1],
        ]
        subprocess.run(bench, check=True, capture_output=True)
        lines = [
            line.split()
            for line in site.open("/metrics").read().decode().splitlines()
            if line[0] != "#"
        ]
    values = {name: float(value) for name, value in lines}
    assert all(name.startswith("plimsoll_") for name in values)
    checks = [
        values[f'plimsoll_step_seconds_count{{step="check",way="{way}"}}']
        for way in ("grpc", "gateway")
    ]
    assert min(checks) > 1000
    assert sum(checks) == sum(
        value for name, value in values.items() if name.startswith("plimsoll_decisions_total")
    )
    assert (
        values['plimsoll_requests_total{outcome="ok",way="gateway"}'] == checks[1] + 1
    )  # a locate
    assert values['plimsoll_step_seconds_count{step="settle",way="grpc"}'] == 1
    assert [
        values[f"plimsoll_{name}"]
        for name in ("codes", "margin_calls", "journal_sequence", "journal_fault")
    ] == [
        3,
        1,
        2,
        0,
    ]  # The load is one record, and its margin call another.


def test_the_monitor_keeps_the_rule_on_tls(plimsoll, keys):
    assert "--http: 0.0.0.0:0 is not a loopback address" in plimsoll.error(
        "serve", "--http", "0.0.0.0:0"
    )
    assert "--warn-at: 0.9 is not" in plimsoll.error("serve", "--warn-at", "0.9")
    flags = [
        "--tls-cert",
        keys / "server.pem",
        "--tls-key",
        keys / "server.key",
        "--tls-client-ca",
        keys / "ca.pem",
    ]
    with serving(plimsoll, *flags) as site:
        context = ssl.create_default_context(cafile=keys / "ca.pem")

        def status():
            connection = http.client.HTTPSConnection(site.host, context=context)
            connection.request("GET", "/api/v1/session", headers={"Host": "any.example"})
            return connection.getresponse().status

        with pytest.raises(OSError):
            status()
        with pytest.raises((OSError, http.client.HTTPException)):
            site.open("/healthz")
        context.load_cert_chain(keys / "client.pem", keys / "client.key")
        assert status() == 200


def test_it_stops_at_once_with_streams_and_idle_connections_open(plimsoll):
    with plimsoll.serve(plimsoll.sample / "market.toml", "--http", "127.0.0.1:0") as (
        address,
        process,
    ):
        site = Site(address, process)
        stream, idle = site.open("watch"), site.open("/healthz")
        assert (json.loads(stream.readline()), idle.status) == ({"updates": []}, 200)
        process.terminate()
        assert process.wait(10) == 0
