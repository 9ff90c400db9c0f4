"""A server's disk or folder is lost, and its standby takes over."""

import concurrent.futures
import resource
import shutil
import socket

import pytest
from probes import hashes, roubles, wait_for

from plimsoll import Client
from plimsoll._connection import Connections, Request


def call(address, method, **fields):
    return Connections("", (None, None, None)).call(address, Request(method, fields), 10)


def test_a_primary_whose_disk_is_full_comes_back_on_an_empty_folder(cluster, market):
    first = cluster.serve("a", "1", *market)
    cluster.settle()
    second = cluster.serve("a", "2")
    full = cluster.servers[first]
    with Client(cluster.addresses) as client:
        client.open_account("A")
        resource.prlimit(full.process.pid, resource.RLIMIT_FSIZE, (4096, 4096))
        for number in range(100):
            client.move_collateral("A", "RUB", 1, id=str(number))
        assert full.process.wait(30) == 1 and cluster.settle(down=[first]) == {"a": second}
        assert roubles(client, "A") == 100
    full.stop()
    shutil.rmtree(cluster.folder / "1")
    full.start()
    assert len(hashes(cluster)) == 1

    # A standby syncs its disk by itself, though no answer waits for that.
    with Client(second) as client:
        client.move_collateral("A", "RUB", 1, id="last")
    last = call(second, "OperatorService/GetStorage").sequence
    wait_for(lambda: call(first, "OperatorService/GetStorage").synced_sequence == last)


@pytest.mark.parametrize("is_stopped", [False, True])
def test_a_server_that_joins_again_waits_for_its_files_and_ports(
    plimsoll, cluster, market, tmp_path, is_stopped
):
    tokens, aside = tmp_path / "tokens.toml", tmp_path / "aside.toml"
    plimsoll.json("token", "create", "risk", "--role", "operator", "--tokens", tokens)
    port = cluster.new_port()
    flags = ["--tokens", tokens, "--gateway", f"127.0.0.1:{port}"]
    flags += ["--http", f"127.0.0.1:{cluster.new_port()}"]
    first = cluster.servers[cluster.serve("a", "1", *market, *flags)]
    first.await_words("the primary of")
    second = cluster.servers[cluster.serve("a", "2")]
    first.pause()
    second.await_words("the primary of")
    tokens.rename(aside)
    first.resume()
    first.await_words(f"waiting to serve again: {tokens}")
    with socket.create_server(("127.0.0.1", port)):
        aside.rename(tokens)
        first.await_words(f"waiting to serve again: cannot listen on 127.0.0.1:{port}")
        if is_stopped:
            assert first.stop(gently=True) == 0
            return
    second.stop(gently=True)
    wait_for(lambda: "the primary of" in first.log.read_text().rpartition("waiting to serve")[2])


def test_a_move_ends_by_itself_through_a_takeover(plimsoll, two_shards):
    cluster = two_shards
    primaries = cluster.settle()
    standby = cluster.serve("a", "a2")
    target = cluster.servers[primaries["b"]]
    with Client(cluster.addresses) as client, concurrent.futures.ThreadPoolExecutor() as pool:
        before = client.list_limits()
        ended = call(standby, "ClusterService/Locate").moves_ended
        target.pause()
        pool.submit(call, primaries["a"], "ClusterService/MoveCode", account="DEALER", shard="b")
        wait_for(lambda: call(standby, "ClusterService/Locate").moves_begun > ended)
        cluster.servers[primaries["a"]].stop()
        target.resume()
        assert client.list_limits() == before
    found = call(standby, "ClusterService/Locate", accounts=["DEALER"])
    assert found.shards[found.homes[0].shard].name == "b"
