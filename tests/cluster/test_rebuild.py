"""After NATS has lost data."""

import concurrent.futures
import datetime
import shutil

import pytest
from mock_nats import relay_to, swap_messages
from probes import hashes, roubles, wait_for

from plimsoll import Client, PlimsollError
from plimsoll._connection import Connections, Request


def cut_power(cluster):
    """Kills everything, and starts NATS with nothing."""
    cluster.close()
    for i in range(len(cluster.nats)):
        shutil.rmtree(cluster.folder / f"n{i}")
    cluster.restart_nats(*cluster.nats)


def rebuild(cluster, *names):
    replicas = ["--nats-replicas", len(cluster.nats)]
    return ["rebuild", "--nats", cluster.url, *replicas, *(cluster.folder / name for name in names)]


def start_all(cluster):
    for server in cluster.servers.values():
        server.start()
    return cluster.settle()


def test_a_cluster_is_rebuilt_from_its_folders_with_a_code_on_its_way(
    plimsoll, new_cluster, market
):
    cluster = new_cluster(nats=3)
    at = {name: cluster.serve(name[0], name, *market) for name in ("a1", "a2", "b1", "b2")}
    cluster.settle()
    server = ["--server", cluster.addresses]
    plimsoll.json("submit", *server, *plimsoll.book())
    plimsoll.json("move", *server, "DEALER", "--to", "a")
    plimsoll.json("update", *server, "--set", "fx.USD=66")
    # One standby misses the last changes, and must not be taken for the best.
    behind = next(name for name in ("a1", "a2") if at[name] != cluster.settle()["a"])
    cluster.servers[at[behind]].stop()
    with Client(cluster.addresses) as client, concurrent.futures.ThreadPoolExecutor() as pool:
        client.move_collateral("DEALER", "RUB", 7, id="last")
        limits, money = client.list_limits(), client.reconcile()
        primary = cluster.settle(down=[at[behind]])["a"]
        for name in "b1", "b2":
            cluster.servers[at[name]].pause()
        direct = Connections("", (None, None, None))
        move = Request("ClusterService/MoveCode", {"account": "DEALER", "shard": "b"})
        pool.submit(direct.call, primary, move, 60)
        locate = Request("ClusterService/Locate", {})
        wait_for(
            lambda: (found := direct.call(primary, locate, 10)).moves_begun > found.moves_ended
        )
        cut_power(cluster)

    assert "shard b, of which no folder is given" in plimsoll.error(*rebuild(cluster, "a1", "a2"))
    rebuilt = plimsoll.json(*rebuild(cluster, behind, *at))
    assert rebuilt["warnings"] == ["'DEALER' was being moved, and is now on shard a"]
    assert not rebuilt["shards"][0]["folder"].endswith(behind)
    assert "holds a cluster already" in plimsoll.error(*rebuild(cluster, *at))
    primaries = start_all(cluster)
    assert hashes(cluster) == {shard["state_hash"] for shard in rebuilt["shards"]}
    with Client(cluster.addresses) as client:
        assert (client.list_limits(), client.reconcile()) == (limits, money)
        assert client.move_collateral("DEALER", "RUB", 7, id="last").repeated
        cluster.servers[primaries["a"]].stop()
        plimsoll.json("move", *server, "DEALER", "--to", "b")
        client.run_clearing(datetime.date(2025, 7, 1))
        assert {limit.market_version for limit in client.list_limits()} == {3}
    cluster.servers[primaries["a"]].start()
    assert len(hashes(cluster)) == 2


def test_a_shard_whose_folders_are_all_lost_comes_from_its_backup(plimsoll, two_shards):
    cluster, server = two_shards, ["--server", two_shards.addresses]
    plimsoll.json("backup", *server, "--shard", "b", "--to", cluster.folder / "backup")
    update = ["update", *server, "--set", "fx.USD=66", "--id", "noon"]
    plimsoll.json(*update)
    before = hashes(cluster)
    cut_power(cluster)
    shutil.rmtree(cluster.folder / "b")
    plimsoll.json("restore", "--from", cluster.folder / "backup", "--data", cluster.folder / "b")
    assert "--restored SHARD=DIR" in plimsoll.error(*rebuild(cluster, "a", "b"))
    (warning,) = plimsoll.json(*rebuild(cluster, "a"), "--restored", f"b={cluster.folder}/b")[
        "warnings"
    ]
    assert "shard b lacks the change 'noon'" in warning
    start_all(cluster)
    plimsoll.json(*update)
    assert hashes(cluster) == before
    # A folder that was taken whole keeps its audit.
    assert "define_account" in plimsoll.run("audit", *server, "--shard", "a").stdout


def test_the_folders_know_the_shards_and_their_order(plimsoll, cluster, market):
    for shard in "ba":
        cluster.serve(shard, shard, *market)
    cluster.settle()
    cut_power(cluster)
    assert "also had a shard b" in plimsoll.json(*rebuild(cluster, "a"))["warnings"][0]
    cut_power(cluster)
    assert [one["shard"] for one in plimsoll.json(*rebuild(cluster, "a", "b"))["shards"]] == [
        "b",
        "a",
    ]
    assert "a server had as --data" in plimsoll.error(*rebuild(cluster, "."))


def test_a_folder_that_is_further_than_the_rebuilt_shard_does_not_join(plimsoll, cluster, market):
    first = cluster.serve("a", "1", *market)
    cluster.settle()
    cluster.servers[cluster.serve("a", "2")].stop()
    plimsoll.json("submit", "--server", first, *plimsoll.book())
    assert "in use" in plimsoll.run(*rebuild(cluster, "1", "2")).stderr
    cut_power(cluster)
    plimsoll.json(*rebuild(cluster, "2"))
    assert "rebuild again with this folder" in plimsoll.error("serve", *cluster.flags("a", "1"))


def test_a_server_stops_if_no_copy_of_the_log_agrees_with_the_primary(plimsoll, cluster, market):
    first = cluster.serve("a", "1", *market)
    plimsoll.json("submit", "--server", first, *plimsoll.book())
    cluster.servers[first].stop()
    with relay_to(cluster, swap_messages(lambda seq: max(seq, 2))) as wrong:
        cluster.url = wrong
        done = plimsoll.run(
            "serve", "--listen", "127.0.0.1:0", *cluster.flags("a", "2"), timeout=60
        )
    assert done.returncode == 1 and "plimsoll rebuild" in done.stderr
    assert not list((cluster.folder / "2").glob("up-to-*"))


def test_a_running_primary_stops_when_nats_comes_back_without_its_last_changes(cluster, market):
    primary = cluster.servers[cluster.serve("a", "1", *market)]
    (nats,), store = cluster.nats, cluster.folder / "n0"
    with Client(cluster.addresses) as client:
        client.open_account("A")
        nats.stop(gently=True)
        shutil.copytree(store, cluster.folder / "earlier")
        cluster.restart_nats(nats)
        for number in range(50):
            client.move_collateral("A", "RUB", 1, id=str(number))
    nats.stop()
    shutil.rmtree(store)
    (cluster.folder / "earlier").rename(store)
    cluster.restart_nats(nats)
    assert primary.process.wait(60) == 1 and "plimsoll rebuild" in primary.log.read_text()
    assert not list((cluster.folder / "1").glob("up-to-*"))


@pytest.fixture
def in_flight(cluster, market):
    """Gives a killed primary, whose disk has a deposit of 10 that the stream lacks."""
    first = cluster.serve("a", "1", *market, "--lease", "3000")
    (nats,) = cluster.nats
    with Client(first) as client:
        client.open_account("A")
        client.move_collateral("A", "RUB", 1, id="answered")
    cluster.serve("a", "2")
    cluster.settle()
    with Client(first, timeout=1) as client, pytest.raises(PlimsollError):
        client.get_limit("A")
        nats.pause()
        client.move_collateral("A", "RUB", 10, id="in flight")
    cluster.close()
    cluster.restart_nats(nats)
    return first


def test_records_in_flight_outlast_a_claim_that_was_not_acknowledged(cluster, in_flight):
    unheard = [b"PUB plimsoll.log.a _INBOX"]

    def lose_one_answer(request):
        if unheard and unheard[0] in request:
            return request.replace(unheard.pop(), b"PUB plimsoll.log.a _OTHER")
        return request

    server = cluster.servers[in_flight]
    with relay_to(cluster, lose_one_answer) as url, Client(in_flight, timeout=60) as client:
        server.command[server.command.index(cluster.url)] = url
        server.start()
        server.await_words("the primary of shard a, in epoch 3")
        assert roubles(client, "A") == 11


def test_records_in_flight_count_in_a_rebuild(plimsoll, cluster, in_flight):
    cut_power(cluster)
    (without,) = plimsoll.json(*rebuild(cluster, "2"))["shards"]
    assert "rebuild again with this folder" in plimsoll.error("serve", *cluster.flags("a", "1"))
    cut_power(cluster)
    (whole,) = plimsoll.json(*rebuild(cluster, "2", "1"))["shards"]
    assert whole["sequence"] == without["sequence"] + 1
    with Client(start_all(cluster)["a"]) as client:
        assert roubles(client, "A") == 11


@pytest.mark.parametrize("taken_over", [False, True])
def test_records_in_flight_last_unless_another_took_over(cluster, in_flight, taken_over):
    first, second = cluster.servers
    if taken_over:
        cluster.servers[second].start()
        cluster.settle(down=[first])
        cluster.servers[second].stop(gently=True)
    cluster.servers[first].start()
    with Client(first, timeout=60) as client:
        cluster.servers[first].await_words("the primary of")
        assert roubles(client, "A") == (1 if taken_over else 11)
    cluster.serve("a", "3")
    assert len(hashes(cluster, down=[second])) == 1
