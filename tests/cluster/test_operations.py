"""The steps of docs/cluster.md."""

import concurrent.futures
import contextlib
import itertools
import json
import shutil

import threading
import time

import pytest
from probes import ask_nats, hashes

from plimsoll import Client, Deal
from plimsoll._connection import Connections, Request

SMALL = Deal("fx_forward", "buy", "USD", 1, end="3M", price="par")


@contextlib.contextmanager
def orders_flowing(cluster):
    """Checks at the end that none failed, and that each is there."""
    stop = threading.Event()
    with Client(cluster.addresses) as client, concurrent.futures.ThreadPoolExecutor() as pool:
        client.open_account("FLOW")
        client.move_collateral("FLOW", "RUB", 10**9, id="1")

        def place():
            ids = itertools.takewhile(lambda _: not stop.wait(0.01), map(str, itertools.count()))
            return [id for id in ids if client.place_order("FLOW", SMALL, id=id).accepted]

        placing = pool.submit(place)
        try:
            yield
        finally:
            stop.set()
        placed = sorted(placing.result())
        assert placed and placed == sorted(one.id for one in client.list_positions("FLOW").orders)


def test_submit_succeeds_when_the_first_server_has_just_been_killed(plimsoll, cluster, market):
    first = cluster.serve("a", "1", *market)
    cluster.settle()
    second = cluster.serve("a", "2")
    assert cluster.settle() == {"a": first}
    cluster.servers[first].stop()
    submitted = plimsoll.json("submit", "--server", f"{first},{second}", *plimsoll.book())
    assert submitted == plimsoll.json("limit", *market, *plimsoll.book())
    shown = plimsoll.run("status", "--server", cluster.addresses).stdout
    assert f"{first}  no answer" in shown and f"{second}  primary" in shown

    plimsoll.json("retire", "--server", second, first)
    assert [server["address"] for server in cluster.status()] == [second]


def test_a_single_servers_data_moves_into_a_cluster_and_out_again(plimsoll, cluster, market):
    data = ["--data", cluster.folder / "old"]
    with plimsoll.serve(market[1], *data) as (address, _):
        plimsoll.json("submit", "--server", address, *plimsoll.book())
        alone = plimsoll.json("status", "--server", address, "--hash")["state_hash"]
    cluster.serve("a", "old")
    cluster.serve("a", "new")
    assert hashes(cluster) == {alone}
    plimsoll.json("update", "--server", cluster.addresses, "--set", "fx.USD=66")
    (latest,) = hashes(cluster)
    cluster.close()
    assert "belongs to a cluster" in plimsoll.error("serve", *data)

    backup, restored = cluster.folder / "backup", ["--data", cluster.folder / "restored"]
    plimsoll.json("backup", *data, "--to", backup)
    assert plimsoll.json("restore", "--from", backup, *restored)["state_hash"] == latest
    with plimsoll.serve(None, *restored) as (address, _):
        assert plimsoll.json("status", "--server", address, "--hash")["state_hash"] == latest


def test_a_shard_is_added_and_retired_while_orders_flow(plimsoll, cluster, market):
    server = ["--server", cluster.serve("a", "a1", *market)]
    plimsoll.json("update", *server, "--set", "fx.USD=66")
    with orders_flowing(cluster):
        added = cluster.serve("b", "b1")
        cluster.settle()
        for shard in "ba":
            plimsoll.json("move", *server, "FLOW", "--to", shard)
            assert plimsoll.json("status", *server, "--shard", shard)["accounts"] == 1
        plimsoll.json("retire", *server, "b")
        assert cluster.servers[added].process.wait(20) != 0
    assert "has been retired" in plimsoll.error("serve", *cluster.flags("b", "b2"))


def test_a_rolling_restart_fails_no_order(plimsoll, cluster, market):
    for name in "12":
        cluster.serve("a", name, *market, "--lease", "60000")  # so only a handover is soon enough
    primary = cluster.settle()["a"]
    with orders_flowing(cluster):
        for address in sorted(cluster.servers, key=primary.__eq__):
            assert cluster.servers[address].stop(gently=True) == 0
            cluster.servers[address].start()
            assert cluster.settle()["a"] != address
    assert len(hashes(cluster)) == 1


def test_a_server_that_does_not_fit_its_stream_says_why(plimsoll, cluster, new_cluster, market):
    def refusal(*flags):
        done = plimsoll.run("serve", "--listen", "127.0.0.1:0", *flags, timeout=40)
        assert done.returncode != 0 and not done.stdout
        return done.stderr

    assert "--market is required" in refusal(*cluster.flags("a", "1"))
    first = cluster.serve("a", "1", *market)
    plimsoll.json("submit", "--server", first, *plimsoll.book())
    before = hashes(cluster)
    cluster.servers[first].stop(gently=True)
    with plimsoll.serve(market[1], "--data", cluster.folder / "own") as (alone, _):
        plimsoll.json("update", "--server", alone, "--set", "fx.USD=66")
    assert "holds a book of its own" in refusal(*cluster.flags("a", "own"))
    assert "is of shard a, and not of b" in refusal(*cluster.flags("b", "1"))
    assert "small letters" in refusal(*cluster.flags("A.*", "2"))
    assert "--advertise is needed" in plimsoll.error(
        "serve", *cluster.flags("a", "1"), "--listen", "0.0.0.0:0", "--allow-unauthenticated"
    )
    assert "--nats-replicas" in refusal(*cluster.flags("c", "2")[:-2])
    for shard, description, words in [
        ("d", "plimsoll format 1: the log of shard e", "is not the log of shard d"),
        ("f", "plimsoll format 4: the log of shard f", "is in format 4"),
    ]:
        name = f"PLIMSOLL_LOG_{shard}"
        stream = json.dumps({"name": name, "description": description}).encode()
        assert "error" not in ask_nats(cluster, f"$JS.API.STREAM.CREATE.{name}", stream)
        assert words in refusal(*cluster.flags(shard, "2"))

    other, rest = new_cluster(), cluster.flags("a", "1")[2:]
    assert "this NATS does not hold" in refusal("--nats", other.url, *rest)
    other.close()
    assert f"NATS at {other.url.removeprefix('nats://')}" in refusal("--nats", other.url, *rest)
    cluster.servers[first].start()
    assert hashes(cluster) == before and len(cluster.status()) == 1


def test_a_stream_that_has_lost_its_end_is_noticed(plimsoll, cluster, market):
    address = cluster.serve("a", "1", *market)
    cluster.settle()
    nats, kept = cluster.nats[0], cluster.folder / "n0"
    nats.stop(gently=True)
    shutil.copytree(kept, cluster.folder / "earlier")
    nats.start()
    plimsoll.json("submit", "--server", address, *plimsoll.book())
    cluster.servers[address].stop(gently=True)
    nats.stop(gently=True)
    shutil.rmtree(kept)
    (cluster.folder / "earlier").rename(kept)
    cluster.restart_nats(nats)
    done = plimsoll.run("serve", "--listen", "127.0.0.1:0", *cluster.flags("a", "1"))
    assert done.returncode != 0 and "no longer has what this data folder has read" in done.stderr


def test_credentials_and_tls(plimsoll, new_cluster, market, keys):
    guards = ["--tlsverify", "--tlscert", keys / "server.pem", "--tlskey", keys / "server.key"]
    guards += ["--tlscacert", keys / "ca.pem", "--user", "ccp", "--pass", "se:cret"]
    cluster = new_cluster(*guards)
    (keys / "good").write_text("ccp:se:cret\r\n")
    (keys / "bad").write_text("ccp:guess")
    own = ["--nats-tls-cert", keys / "client.pem", "--nats-tls-key", keys / "client.key"]
    tls = ["--nats-tls-ca", keys / "ca.pem", *own]
    for flags, words in [
        ([*tls, "--nats-creds", keys / "bad"], "refuses the credentials"),
        (["--nats-creds", keys / "good"], "see --nats-tls-ca"),
        (["--nats-tls-ca", keys / "stranger.pem", *own, "--nats-creds", keys / "good"], "SSL"),
    ]:
        done = plimsoll.run("serve", *cluster.flags("a", "1"), *market, *flags, timeout=20)
        assert done.returncode != 0 and words in done.stderr and "guess" not in done.stderr
    misnamed = [
        "--nats",
        cluster.url.replace("127.0.0.1", "localhost"),
        *cluster.flags("a", "1")[2:],
    ]
    assert "mismatch" in plimsoll.run("serve", *misnamed, *tls, timeout=20).stderr
    far = ["--nats", "nats://nats.invalid", "--shard", "a", "--data", keys / "data"]
    assert "needs --nats-tls-ca" in plimsoll.error("serve", *far)
    address = cluster.serve("a", "1", *market, *tls, "--nats-creds", keys / "good")
    assert plimsoll.json("submit", "--server", address, *plimsoll.book())["accounts"]


@pytest.mark.parametrize("kept", [["n0", "a", "b"], ["n0"]], ids=["folders", "streams"])
@pytest.mark.parametrize("sample", ["format-2", "stream-format-2"])
def test_what_a_cluster_stored_still_opens(plimsoll, cluster, tmp_path, sample, kept):
    shutil.unpack_archive(plimsoll.root / f"tests/stored/{sample}.tar.xz", tmp_path)
    expected = json.loads((tmp_path / "expected.json").read_text())
    cluster.nats.pop().stop()
    shutil.rmtree(cluster.folder / "n0")
    (cluster.folder / "n0.log").unlink()
    for name in kept:
        (tmp_path / name).rename(cluster.folder / name)
    cluster.start_nats(1)
    for shard in "ab":
        # The map's old addresses are this test's no longer, so nothing may be sent there.
        address = cluster.serve(shard, shard, "--keep-ids-hours", "876000")
        direct, asked = Connections("", (None, None, None)), {"with_hash": True}
        while "the primary of" not in cluster.servers[address].log.read_text():
            assert cluster.servers[address].process.poll() is None
            time.sleep(0.05)
        stored = direct.call(address, Request("OperatorService/GetStorage", asked), 60)
        assert stored.state_hash == expected["state_hashes"][shard]
    found = direct.call(
        address, Request("ClusterService/Locate", {"accounts": [*expected["homes"]]}), 10
    )
    assert [found.shards[home.shard].name for home in found.homes] == [*expected["homes"].values()]
