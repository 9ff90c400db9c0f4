"""Clients notice a server that is frozen or gone, and find it when it is back."""

import concurrent.futures
import contextlib
import json
import pathlib
import time
import urllib.request

import pytest
from stage import MARKET, PATIENCE, TO_NOTICE, TO_RECOVER, frozen, plimsoll, restart, succeed

from plimsoll import Client, Deal, NoAnswer

FORWARD = Deal("fx_forward", "buy", "USD", 100_000, end="3M", price="par")
LONG_OUTAGE = 8  # longer than the Python watchers' `retry_for`, and than gRPC's own rounds


def all_say(watchers, word, within):
    deadline = time.monotonic() + within
    for watcher in watchers:
        watcher.await_news(word, deadline)


def answers(client):
    with contextlib.suppress(NoAnswer):
        return bool(client.get_limit("DEALER"))
    return False


def watch_alerts(stage, address):
    watchers = [
        stage.watch_by_command(address, "--alerts"),
        stage.watch_in_python(address, alerts_only=True),
    ]
    for watcher in watchers:
        watcher.events_until("margin_call", "STRETCHED")
    return watchers


def test_calls_that_time_out_leave_no_connections_behind(stage):
    address, server = stage.serve_book()
    descriptors = pathlib.Path(f"/proc/{server.process.pid}/fd")
    with Client(address, timeout=0.05, retry_for=0) as hasty:
        while not answers(hasty):
            pass
        before = len(list(descriptors.iterdir()))
        with frozen(server.process):
            assert not any(answers(hasty) for _ in range(40))
        while not answers(hasty):
            pass
        assert len(list(descriptors.iterdir())) < before + 10


def test_a_watch_notices_a_frozen_server_and_finds_it_again(stage):
    address, server = stage.serve_book()
    watchers = watch_alerts(stage, address)
    with frozen(server.process):
        all_say(watchers, "lost", TO_NOTICE)
        time.sleep(LONG_OUTAGE)
    all_say(watchers, "found", TO_RECOVER)
    for watcher in watchers:
        watcher.events_until("margin_call", "STRETCHED")


def test_after_a_restart_a_watch_says_what_it_missed(stage):
    address, server = stage.serve_book()
    codes = [f"CODE-{number}" for number in range(1500)]  # more than one page of updates
    stage.deposit(address, codes)
    of_alerts = watch_alerts(stage, address)
    of_all = [stage.watch_by_command(address), stage.watch_in_python(address)]
    for watcher in of_all:
        watcher.events_until("margin_call", "STRETCHED")

    server.stop()
    all_say(of_alerts + of_all, "lost", TO_NOTICE)
    elsewhere, stand_in = stage.serve("--data", stage.folder / "data")
    with Client(elsewhere) as client:
        client.move_collateral("STRETCHED", "RUB", 10**9, id="help")
        client.define_account("CLIENT-2", parent="RETAIL")
        client.define_account("CLIENT-1", parent="RETAIL", allotment=1, price_advantage=True)
    stand_in.stop(gently=True)
    time.sleep(LONG_OUTAGE)
    restart(server)
    all_say(of_alerts + of_all, "found", TO_RECOVER)

    with Client(address) as client:
        client.open_account("LAST")
        client.book_trade("LAST", FORWARD, id="with no collateral")
    missed = {("eased", "STRETCHED"), ("margin_call", "CLIENT-1")}
    for watcher in of_alerts:
        assert missed <= (events := set(watcher.events_until("margin_call", "LAST")))
        assert not {"changed", "ended"} & {event for event, _ in events}
    for watcher in of_all:
        assert missed <= (events := set(watcher.events_until("margin_call", "LAST")))
        assert [account for event, account in events if event == "ended"] == ["CLIENT-2"]


def test_a_watch_follows_a_takeover_and_outlasts_its_whole_cluster(stage):
    cluster = stage.cluster(["a"], ["a"])
    watchers = watch_alerts(stage, cluster.addresses)
    first = cluster.settle()["a"]
    with frozen(cluster.servers[first].process):
        all_say(watchers, "lost", TO_NOTICE)
        cluster.settle(down=[first])
        all_say(watchers, "found", TO_RECOVER)
    for server in cluster.servers.values():
        server.stop()
    all_say(watchers, "lost", TO_NOTICE)
    time.sleep(LONG_OUTAGE)
    with frozen(watchers[0].process):
        restart(cluster.servers[first])
        cluster.settle(down=[other for other in cluster.servers if other != first])
        with Client(first) as client:
            client.move_collateral("STRETCHED", "RUB", 10**9, id="help")
    all_say(watchers, "found", TO_RECOVER)
    for watcher in watchers:
        watcher.events_until("eased", "STRETCHED")


def test_what_waiting_cannot_mend_ends_the_watch_command(stage):
    tokens = ["--tokens", stage.folder / "tokens.toml"]
    token = stage.folder / "token"
    succeed("token", "create", "other", "--role", "operator", *tokens)
    token.write_text(succeed("token", "create", "risk", "--role", "operator", *tokens)["token"])
    address, server = stage.serve(*MARKET, "--data", stage.folder / "data", *tokens)
    with Client(address, token=token.read_text()) as client:
        client.open_account("A")
    for flags, words in [
        (["--server", stage.hold_address()], "no server answers"),
        (["--server", address], "token"),
        (["--server", address, "--token-file", token, "NOBODY"], "NOBODY"),
    ]:
        done = plimsoll("watch", *flags)
        assert done.returncode != 0 and words in done.stderr and "trying" not in done.stderr

    watcher = stage.watch_by_command(address, "--token-file", token)
    watcher.events_until("changed", "A")
    server.stop(gently=True)
    all_say([watcher], "lost", TO_NOTICE)
    succeed("token", "revoke", "risk", *tokens)
    restart(server)
    all_say([watcher], "token", TO_RECOVER)
    assert watcher.process.wait(PATIENCE) != 0


def test_python_finds_a_server_that_is_back(stage):
    address, server = stage.serve_book()
    idle, hasty = (stage.enter(Client(address, retry_for=0)) for _ in range(2))
    patient = stage.enter(Client(address, retry_for=PATIENCE))
    limit = idle.get_limit("DEALER")
    assert hasty.get_limit("DEALER") == patient.get_limit("DEALER") == limit
    server.stop()
    restart(server)
    assert idle.get_limit("DEALER") == limit

    server.stop()
    with concurrent.futures.ThreadPoolExecutor(1) as thread:
        waiting = thread.submit(patient.get_limit, "DEALER")
        for _ in range(3):
            time.sleep(LONG_OUTAGE / 3)
            with pytest.raises(NoAnswer):
                hasty.get_limit("DEALER")
        restart(server)
        assert hasty.get_limit("DEALER") == limit
        assert waiting.result(TO_RECOVER) == limit


def test_python_gives_up_a_frozen_server_whatever_the_time_out(stage):
    address, server = stage.serve_book()
    threads = stage.enter(concurrent.futures.ThreadPoolExecutor(3))
    client = stage.enter(Client(address, timeout=PATIENCE, retry_for=0))
    updates = client.watch_limits("STRETCHED")
    limit = next(updates).limit
    with frozen(server.process):
        calls = [client.list_limits, lambda: client.get_limit("DEALER")]
        for call in [threads.submit(call) for call in calls]:
            assert isinstance(call.exception(TO_NOTICE), NoAnswer)
        # The watch also makes one try at starting again.
        assert isinstance(threads.submit(next, updates).exception(2 * TO_NOTICE), NoAnswer)
    assert client.get_limit("STRETCHED").limit == limit


def test_python_gives_up_a_frozen_server_that_its_requests_have_filled(stage):
    address, server = stage.serve(*MARKET)
    threads = stage.enter(concurrent.futures.ThreadPoolExecutor(4))
    client = stage.enter(Client(address, timeout=PATIENCE, retry_for=0))
    assert client.list_limits() == []
    with frozen(server.process):
        for call in [threads.submit(client.get_limit, "A" * 3_000_000) for _ in range(4)]:
            assert isinstance(call.exception(TO_NOTICE), NoAnswer)
        threads.submit(client.close).result(TO_NOTICE)


def test_the_monitor_finds_a_peer_that_is_back(stage):
    monitor = stage.hold_address()
    cluster = stage.cluster(["a", "--http", monitor, "--lease", 10_000], ["b"])
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def get(path):
        return json.load(direct.open(f"http://{monitor}/api/v1/{path}", timeout=PATIENCE))

    def expect_refusal():
        began = time.monotonic()
        with pytest.raises(urllib.error.HTTPError, match="503"):
            get("limits")
        assert time.monotonic() - began < TO_NOTICE

    def expect_recovery():
        cluster.settle()
        began = time.monotonic()
        assert get("limits")["accounts"] == limits
        assert time.monotonic() - began < TO_RECOVER

    limits, peer = get("limits")["accounts"], cluster.servers[cluster.settle()["b"]]
    with frozen(peer.process):
        expect_refusal()
    expect_recovery()
    peer.stop()
    expect_refusal()
    restart(peer)
    expect_recovery()
