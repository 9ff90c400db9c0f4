"""A price feed in a cluster."""

import datetime

from probes import hashes

from plimsoll import Client


def test_ticks_outlast_a_takeover_and_go_on_through_a_clearing(plimsoll, cluster, market):
    first = cluster.serve("a", "1", *market)
    cluster.settle()
    cluster.serve("a", "2")
    cluster.settle()
    server = ["--server", cluster.addresses]
    plimsoll.json("submit", *server, *plimsoll.book())
    ticks = "listed.USD-SEP=66000\nfx.USD=64\ncommodity.WHEAT=15200\n"
    assert plimsoll.run("feed", *server, input=ticks).returncode == 0
    assert len(hashes(cluster)) == 1
    ticked = plimsoll.json("limit", *server)
    cluster.servers[first].stop()
    assert plimsoll.json("limit", *server) == ticked

    day = datetime.date(2025, 7, 1)
    with (
        plimsoll.serve(market[1]) as (alone, _),
        Client(alone) as twin,
        Client(cluster.addresses) as client,
    ):
        plimsoll.json("submit", "--server", alone, *plimsoll.book())
        twin.update_market(
            {"listed.USD-SEP": 65400, "fx.USD": 64, "commodity.WHEAT": 15200}, id="1"
        )
        assert not client.set_prices({"listed.USD-SEP": 65400}).refused
        for one in client, twin:
            one.run_clearing(day)
            assert not one.set_prices({"listed.USD-SEP": 65000}).refused
        ours, theirs = ([account.limit for account in one.list_limits()] for one in (client, twin))
        assert ours == theirs and len(ours) == len(ticked["accounts"])


def test_a_feed_is_refused_where_it_would_reach_one_shard_of_two(plimsoll, two_shards):
    before = hashes(two_shards)
    refusal = plimsoll.error("feed", "--server", two_shards.addresses, input="fx.USD=64\n")
    assert "send the values as updates" in refusal
    assert hashes(two_shards) == before
