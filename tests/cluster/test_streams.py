"""How the streams are bounded, and what happens when NATS is killed, full or has a gap."""

import concurrent.futures
import itertools
import json
import re
import shutil
import time
import urllib.request

import pytest
from mock_nats import relay_to
from probes import ask_nats, hashes, roubles, streams_of, wait_for

from plimsoll import Client, PlimsollError


def deposit_until(client, is_enough):
    """Gives how many roubles were answered."""
    for count in itertools.count(1):
        client.move_collateral("A", "RUB", 1, id=f"{count:0100}")
        if count % 50 == 0 and is_enough():
            return count
        assert count < 50_000


def has_been_cut(cluster, part):
    return streams_of(cluster).get(f"PLIMSOLL_{part}", {}).get("first_seq", 0) > 1


def with_monitor(cluster, name, *flags):
    address = cluster.serve("a", name, "--http", "127.0.0.1:0", *flags)
    return address, cluster.servers[address].process.stdout.readline().split()[-1]


def assert_cut_off(plimsoll, cluster, address, monitor, reason, words):
    """In the status, in the log and in the metrics."""

    def told():
        return [
            s
            for s in cluster.status()
            if (s["address"], s.get("cut_off_reason")) == (address, reason)
        ]

    (server,) = wait_for(told)
    assert server["role"] == "cut_off" and words in server["cut_off_detail"]
    shown = plimsoll.run("status", "--server", address)
    assert f"cut_off: {reason}" in shown.stdout and words in shown.stderr
    logged = rf"cut off from shard a \({reason}\): .*{words}"
    wait_for(lambda: re.search(logged, cluster.servers[address].log.read_text()))
    with urllib.request.urlopen(monitor + "metrics") as page:
        raised = re.findall(
            r'plimsoll_shard_cut_off_reason{reason="(\w+)"} 1', page.read().decode()
        )
    assert raised == [reason]


def test_the_streams_stay_bounded_and_a_late_standby_starts_from_a_snapshot(cluster, market):
    flags = [*market, "--snapshot-after", "1"]
    primary = cluster.serve("a", "1", *flags)
    cluster.settle()
    absent = cluster.serve("a", "2", *flags)
    cluster.servers[absent].stop()
    with Client(primary) as client:
        client.open_account("A")
        sent = deposit_until(client, lambda: has_been_cut(cluster, "FILES_a_R2"))
    assert all(has_been_cut(cluster, part) for part in ("LOG_a", "FILES_a", "LOG_a_R1"))
    assert sum(state["messages"] for state in streams_of(cluster).values()) < sent
    cluster.servers[absent].start()
    cluster.serve("a", "3", *flags)
    assert len(hashes(cluster)) == 1
    assert list((cluster.folder / "2").glob("up-to-*"))

    # A new shard reads the market out of those generations.
    cluster.serve("b", "4")
    assert set(cluster.settle()) == {"a", "b"}


def test_killing_all_of_nats_after_a_snapshot_loses_nothing(new_cluster, market):
    cluster = new_cluster(nats=3)
    first = cluster.serve("a", "1", *market, "--snapshot-after", "300")
    with Client(first) as client:
        client.open_account("A")
        sent = deposit_until(client, lambda: has_been_cut(cluster, "LOG_a"))
    # With the primary gone, only the streams can give the book back.
    for server in cluster.servers.pop(first), *cluster.nats:
        server.stop()
    cluster.restart_nats(*cluster.nats)
    with Client(cluster.serve("a", "2"), timeout=60) as client:
        assert roubles(client, "A") == sent


@pytest.mark.parametrize("part", ["LOG", "FILES"])
def test_a_primary_mends_a_gap_with_a_new_snapshot(plimsoll, cluster, market, part):
    primary = cluster.serve("a", "1", *market)
    plimsoll.json("submit", "--server", primary, *plimsoll.book())
    # This is what an earlier release's purge comes to when NATS replays it.
    assert ask_nats(cluster, f"$JS.API.STREAM.PURGE.PLIMSOLL_{part}_a")["success"]
    cluster.serve("a", "2")
    assert len(hashes(cluster)) == 1
    assert cluster.servers[primary].log.read_text().count("have a gap") == 1


def drop_the_start(cluster, stream):
    ask_nats(cluster, f"$JS.API.STREAM.PURGE.{stream}")


def drop_the_end(cluster, stream):
    config = ask_nats(cluster, f"$JS.API.STREAM.INFO.{stream}")["config"]
    assert ask_nats(cluster, f"$JS.API.STREAM.DELETE.{stream}")["success"]
    made = ask_nats(cluster, f"$JS.API.STREAM.CREATE.{stream}", json.dumps(config).encode())
    assert made["state"]["last_seq"] == 0


@pytest.mark.parametrize("lose", [drop_the_start, drop_the_end])
def test_a_code_whose_transfer_is_lost_stays_where_it_was(plimsoll, two_shards, lose):
    cluster = two_shards
    target = cluster.servers[cluster.settle()["b"]]
    held = streams_of(cluster)["PLIMSOLL_FILES_a"]["messages"]
    move = ["move", "--server", cluster.settle()["a"], "DEALER", "--to", "b"]
    target.stop()
    with concurrent.futures.ThreadPoolExecutor() as pool:
        moving = pool.submit(plimsoll.run, *move)
        wait_for(lambda: streams_of(cluster)["PLIMSOLL_FILES_a"]["messages"] > held)
        lose(cluster, "PLIMSOLL_FILES_a")
        target.start()
        assert "NATS has lost it on the way" in moving.result().stderr
    assert plimsoll.json(*move)["shard"] == "b"


def test_a_stream_of_the_ring_that_has_gone_is_made_again(cluster, market):
    with Client(cluster.serve("a", "1", *market, "--snapshot-after", "1")) as client:
        client.open_account("A")
        wait_for(lambda: "PLIMSOLL_FILES_a_R3" in streams_of(cluster))
        assert ask_nats(cluster, "$JS.API.STREAM.DELETE.PLIMSOLL_LOG_a_R2")["success"]
        deposit_until(client, lambda: streams_of(cluster)["PLIMSOLL_FILES_a_R2"]["messages"])


def test_a_refusal_and_a_silent_map_are_named_as_the_cause(plimsoll, cluster, market):
    address, _ = with_monitor(cluster, "1", *market, "--lease", "500")
    cluster.settle()
    server = cluster.servers[address]
    server.stop(gently=True)
    with relay_to(cluster, lambda sent: sent.replace(b"PUB plimsoll.map", b"PUB nowhere")) as deaf:
        server.command[server.command.index(cluster.url)] = deaf
        server.start()
        monitor = [server.process.stdout.readline() for _ in range(2)][-1].split()[-1]
        assert_cut_off(plimsoll, cluster, address, monitor, "no_map", "the stream of the map")

        log = ask_nats(cluster, "$JS.API.STREAM.INFO.PLIMSOLL_LOG_a")["config"]
        tiny = json.dumps(log | {"max_msg_size": 1}).encode()
        assert "error" not in ask_nats(cluster, "$JS.API.STREAM.UPDATE.PLIMSOLL_LOG_a", tiny)
        assert_cut_off(plimsoll, cluster, address, monitor, "refused", "exceeds maximum")


def test_a_standby_before_a_gap_says_so(plimsoll, cluster, market):
    primary = cluster.serve("a", "1", *market, "--lease", "500")
    plimsoll.json("submit", "--server", primary, *plimsoll.book())
    cluster.servers[primary].stop(gently=True)
    ask_nats(cluster, "$JS.API.STREAM.PURGE.PLIMSOLL_LOG_a", b'{"seq":3}')
    standby, monitor = with_monitor(cluster, "2", "--lease", "500")
    assert_cut_off(plimsoll, cluster, standby, monitor, "gap", "begins at message 3")
    cluster.servers[primary].start()
    assert len(hashes(cluster)) == 1


def test_a_full_or_absent_nats_is_named_as_the_cause(plimsoll, new_cluster, market, tmp_path):
    limits = tmp_path / "nats.conf"
    limits.write_text("jetstream { max_file_store: 1MB }")
    cluster = new_cluster("-c", limits)
    (nats,) = cluster.nats
    address, monitor = with_monitor(cluster, "1", *market, "--lease", "500")
    cluster.settle()
    with Client(address, timeout=2) as client, pytest.raises(PlimsollError):
        client.open_account("A")
        deposit_until(client, lambda: False)
    assert_cut_off(plimsoll, cluster, address, monitor, "full", "JetStream is full")

    nats.stop()
    assert_cut_off(plimsoll, cluster, address, monitor, "unreachable", "NATS at 127.0.0.1")
    whole = nats.command
    nats.command = whole[: whole.index("-c")]  # with no JetStream
    cluster.restart_nats(nats)
    assert_cut_off(plimsoll, cluster, address, monitor, "no_quorum", "JetStream is off")

    nats.stop()
    nats.command = whole
    limits.write_text("jetstream { max_file_store: 100MB }")
    cluster.restart_nats(nats)
    cluster.settle()
    cluster.servers[address].await_words("in touch with shard a again")
    wait_for(lambda: cluster.status()[0]["cut_off_reason"] is None)


def test_a_full_nats_of_three_servers_is_still_named_once_it_has_no_leader(
    plimsoll, new_cluster, market, tmp_path
):
    limits = tmp_path / "nats.conf"
    limits.write_text("jetstream { max_file_store: 1MB }")
    cluster = new_cluster("-c", limits, nats=3)
    address, monitor = with_monitor(cluster, "1", *market)
    cluster.settle()
    with Client(address, timeout=2) as client, pytest.raises(PlimsollError):
        client.open_account("A")
        deposit_until(client, lambda: False)
    wait_for(lambda: "has no leader" in plimsoll.run("streams", "--nats", cluster.url).stderr)
    time.sleep(2)  # for a few more looks at the stream
    assert_cut_off(plimsoll, cluster, address, monitor, "full", "JetStream is full")


def test_a_nats_server_that_lost_its_disk_comes_back_safely(plimsoll, new_cluster, market):
    """The steps of docs/cluster.md, from a state in which an empty voter would lose changes."""
    cluster = new_cluster(nats=3)
    whole, behind, lost = cluster.nats

    def streams(*flags):
        return plimsoll.run("streams", "--nats", cluster.url, *flags)

    first = cluster.serve("a", "1", *market)
    with Client(first, timeout=90) as client:
        client.open_account("A")
        wait_for(lambda: streams().returncode == 0 and "FILES_a_R3" in streams().stdout)
        # A NATS server that is killed can lose track of the newest stream, so that one is a spare.
        spare = json.dumps({"name": "SPARE", "num_replicas": 3}).encode()
        assert "error" not in ask_nats(cluster, "$JS.API.STREAM.CREATE.SPARE", spare)
        wait_for(lambda: any((cluster.folder / "n1").glob("jetstream/*/streams/SPARE")))
        assert "stop that server first" in streams("--without", "n2").stderr
        assert "give its server_name" in streams("--without", "n22").stderr
        behind.stop()
        for number in range(20):
            client.move_collateral("A", "RUB", 1, id=str(number))
    cluster.servers.pop(first).stop()
    lost.stop()
    shutil.rmtree(cluster.folder / "n2")
    whole.pause()
    cluster.restart_nats(behind)
    assert streams("--without", "n2").returncode == 1

    whole.resume()
    wait_for(lambda: streams("--without", "n2").returncode == 0)
    assert streams().returncode == 1
    cluster.restart_nats(lost)
    wait_for(lambda: streams().returncode == 0)

    whole.stop()
    with Client(cluster.serve("a", "2"), timeout=60) as client:
        assert roubles(client, "A") == 20
