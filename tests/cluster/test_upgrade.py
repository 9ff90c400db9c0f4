"""The rolling upgrade of docs/cluster.md, from an earlier release and under load."""

import concurrent.futures
import datetime
import itertools
import os
import subprocess
import threading
import time

import pytest

from plimsoll import BadRequest, Client, Deal

EARLIER = os.environ.get("PLIMSOLL_EARLIER")
TUESDAY, WEDNESDAY = datetime.date(2025, 7, 1), datetime.date(2025, 7, 2)


def forward(side):
    return Deal("fx_forward", side, "USD", 10, end=WEDNESDAY, price=60)


def trade_until(stop, addresses):
    """Gives the count of matches. The seller's fills are kept back."""
    with Client(addresses, retry_for=60) as client:
        for count in itertools.count():
            if stop.is_set():
                return count
            for code, side in ("BUYER", "buy"), ("SELLER", "sell"):
                assert client.place_order(code, forward(side), id=str(count)).accepted
            client.fill_order("BUYER", str(count), 10, id=str(count))
    return None


def upgrade(cluster, address, binary):
    server = cluster.servers[address]
    assert server.stop(gently=True) == 0
    server.command[0] = str(binary)
    server.command += ["--snapshot-after", "1"]  # so that the earlier release meets new snapshots
    server.start()
    assert server.process.stdout.readline()
    time.sleep(1)  # so that trading meets each mix of releases


@pytest.mark.skipif(not EARLIER, reason="set PLIMSOLL_EARLIER to an earlier release's plimsoll")
def test_a_cluster_is_upgraded_in_place_under_load(plimsoll, new_cluster, tmp_path):
    cluster = new_cluster()
    cluster.binary = EARLIER
    subprocess.run([EARLIER, "init", tmp_path / "sample"], check=True, capture_output=True)
    for name in "a1", "a2", "b1", "b2":
        cluster.serve(name[0], name, "--market", tmp_path / "sample/market.toml")
    primaries = cluster.settle()
    at = ["--server", cluster.addresses]
    with Client(cluster.addresses, retry_for=60) as client:
        for code, shard in ("BUYER", "a"), ("SELLER", "b"):
            client.open_account(code)
            client.move_collateral(code, "RUB", 10**9, id="opening")
            plimsoll.json("move", *at, code, "--to", shard)
            plimsoll.json("backup", *at, "--shard", shard, "--to", tmp_path / shard)
        client.run_clearing(TUESDAY, {"fx.USD": 64})

        stop = threading.Event()
        with concurrent.futures.ThreadPoolExecutor() as pool:
            load = pool.submit(trade_until, stop, cluster.addresses)
            try:
                for address in cluster.servers.keys() - primaries.values():
                    upgrade(cluster, address, plimsoll.binary)
                    client.update_market({"fx.USD": 65}, id=address)
                upgrade(cluster, primaries["a"], plimsoll.binary)
                if "--dry-run" not in subprocess.check_output([EARLIER, "clear", "-h"], text=True):
                    with pytest.raises(BadRequest, match="shard b runs an earlier release"):
                        client.run_clearing(WEDNESDAY)
                upgrade(cluster, primaries["b"], plimsoll.binary)
            finally:
                stop.set()
        matches = load.result()
        print(f"{matches} matches were made during the upgrade")
        assert matches > 100

        moves = client.run_clearing(WEDNESDAY, {"fx.USD": 66}, dry_run=True).plan.moves
        assert [(move.name, move.before) for move in moves] == [("fx.USD", 65)]
        client.run_clearing(WEDNESDAY)
        for count in range(matches):
            client.fill_order("SELLER", str(count), 10, id=str(count))
        client.run_clearing(datetime.date(2025, 7, 3))
        held = {one.asset: one.amount for one in client.list_positions("SELLER").collateral}
        assert held == {"RUB": 10**9 + 600 * matches, "USD": -10 * matches}
        reconciled = client.reconcile()
        assert not reconciled.unmatched and {one.clearing for one in reconciled.assets} == {0}
    cluster.settle()
    assert len({(one["shard"], one["state_hash"]) for one in cluster.status("--hash")}) == 2
    for shard in "ab":
        plimsoll.json(
            "restore", "--from", tmp_path / shard, "--data", tmp_path / f"{shard}.restored"
        )
