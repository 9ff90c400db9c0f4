"""Which server a command talks to when --server is left out."""

import os
import re
import signal
import socket
import subprocess

import pytest

PRICES_AGE = re.compile(r"prices_age_ms +\d+")
DEFAULT = "127.0.0.1:7460"


def variable(value):
    """The options that run a command with this in $PLIMSOLL_SERVER, or with None without it."""
    rest = {name: text for name, text in os.environ.items() if name != "PLIMSOLL_SERVER"}
    return {"env": rest if value is None else rest | {"PLIMSOLL_SERVER": value}}


@pytest.fixture
def market(plimsoll):
    return plimsoll.sample / "market.toml"


@pytest.fixture
def address(plimsoll, market):
    with plimsoll.serve(market) as (address, _):
        plimsoll.json("submit", "--server", address, *plimsoll.book())
        yield address


def hold(port):
    """A socket that keeps every server off the port, and refuses every connection."""
    held = socket.socket()
    held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)  # An old connection may linger.
    try:
        held.bind(("127.0.0.1", port))
    except OSError:
        held.close()
        pytest.skip(f"the port {port} is taken")
    held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 0)
    return held


def test_the_variable_stands_for_the_flag(plimsoll, market, address):
    for command in (
        ["status"],
        ["limit"],
        ["explain", "DEALER"],
        ["corridors"],
        ["update", "--market", market, "--dry-run"],  # Here --market is what is sent.
    ):
        done = plimsoll.run(*command, **variable(address))
        assert done.returncode == 0, done.stderr
        flagged = plimsoll.run(*command, "--server", address)
        assert PRICES_AGE.sub("", done.stdout) == PRICES_AGE.sub("", flagged.stdout)


def test_the_flag_wins_even_when_it_is_empty(plimsoll, address):
    assert plimsoll.run("status", "--server", address, **variable("nonsense")).returncode == 0
    assert "is not HOST:PORT" in plimsoll.error("status", "--server", "", **variable(address))
    assert "--market or --server" in plimsoll.error("limit", "--server", "", **variable(address))


def test_another_source_keeps_the_variable_out(plimsoll, market, address, tmp_path):
    with plimsoll.serve(market, "--data", tmp_path / "data") as (_, process):
        process.send_signal(signal.SIGTERM)
        assert process.wait(timeout=60) == 0
    for command in (["limit", "--market", market], ["audit", "--data", tmp_path / "data"]):
        expected = plimsoll.run(*command, **variable(None))
        assert expected.returncode == 0, expected.stderr
        for value in (address, "nonsense"):
            assert plimsoll.run(*command, **variable(value)).stdout == expected.stdout
    for command, words in [
        (["limit", *plimsoll.book()], "limit needs --market or --server"),
        (["corridors", "--shift", "WHEAT:price:up:30"], "corridors needs --market or --server"),
        (["limit", "--market", market, "--token-file", "t"], "--token-file requires --server"),
        (["audit", "--data", "d", "--shard", "a"], "--shard requires --server"),
    ]:
        assert words in plimsoll.error(*command, **variable(address))


def test_the_flags_that_go_with_a_server_go_with_the_variable(plimsoll, market, tmp_path):
    tokens, token = ["--tokens", tmp_path / "tokens.toml"], tmp_path / "token"
    token.write_text(plimsoll.run("token", "create", *tokens, "a", "--role", "operator").stdout)
    with plimsoll.serve(market, *tokens) as (address, _):
        assert "needs a token" in plimsoll.run("status", **variable(address)).stderr
        with_token = ["status", "--token-file", token]
        assert plimsoll.run(*with_token, **variable(address)).returncode == 0
        assert "no shard 'a'" in plimsoll.error(*with_token, "--shard", "a", **variable(address))


def test_an_error_says_that_the_address_came_from_the_variable(plimsoll):
    message = plimsoll.error("status", **variable("nonsense"))
    assert "is not HOST:PORT" in message and "'nonsense' came from $PLIMSOLL_SERVER" in message
    with hold(0) as held:
        closed = f"127.0.0.1:{held.getsockname()[1]}"
        done = plimsoll.run("status", **variable(closed))
        assert done.returncode == 1 and f"'{closed}' came from $PLIMSOLL_SERVER" in done.stderr
        done = plimsoll.run("status", "--server", closed, **variable(closed))
        assert done.returncode == 1 and "PLIMSOLL_SERVER" not in done.stderr


def test_an_error_says_that_the_address_is_the_default(plimsoll):
    with hold(7460):
        done = plimsoll.run("status", **variable(None))
    assert done.returncode == 1 and f"{DEFAULT} is the default" in done.stderr


def test_with_no_variable_or_an_empty_one_the_server_is_on_loopback(plimsoll, market):
    hold(7460).close()
    command = [plimsoll.binary, "serve", "--market", market]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout.readline().split()[-1:] == [DEFAULT]
            assert plimsoll.run("submit", *plimsoll.book(), **variable(None)).returncode == 0
            assert "DEALER" in plimsoll.run("limit", **variable("")).stdout
        finally:
            server.kill()
