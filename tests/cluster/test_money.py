"""Money across two shards."""

import datetime
from decimal import Decimal

import pytest

from plimsoll import BadRequest, Client, Deal


def test_the_two_sides_of_a_trade_reconcile_across_shards(plimsoll, two_shards):
    at = ["--server", two_shards.addresses]
    before = plimsoll.json("reconcile", *at)
    with Client(two_shards.addresses) as client:
        for code, side, size in ("DEALER", "buy", 1000), ("STRETCHED", "sell", 900):
            deal = Deal("fx_forward", side, "USD", size, end="2025-07-02", price=60)
            client.book_trade(code, deal, id="matched")
        left = [one for one in client.reconcile().unmatched if one.trade_id == "matched"]
        assert [(one.account, one.net) for one in left] == [("DEALER", 100)]
        assert len(plimsoll.json("reconcile", *at)["unmatched"]) == len(before["unmatched"]) + 1

        plan = client.run_clearing(datetime.date(2025, 7, 2), {"index.RUB3M": 7}, dry_run=True).plan
        client.run_clearing(datetime.date(2025, 7, 2), {"index.RUB3M": 7})
        assert plan.statements == [
            client.get_statement(one.account) for one in client.list_limits()
        ]
        cleared = plimsoll.json("reconcile", *at)
        assert cleared["assets"]["RUB"]["outside"] == -128_000_000
        assert {asset["total"] for asset in cleared["assets"].values()} == {0}
        for asset in client.reconcile().assets:
            assert asset.clearing == Decimal(str(cleared["assets"][asset.asset]["clearing"]))

    # A code takes the house's side of its postings along.
    plimsoll.json("move", *at, "DEALER", "--to", "b")
    assert plimsoll.json("reconcile", *at) == cleared


def test_a_fixing_that_one_shard_lacks_stops_the_clearing_on_both(plimsoll, two_shards):
    swap = Deal("irs", "pay", "RUB", 1000, start="2025-07-03", end="1Y", rate=7, index="RUB3M")
    with Client(two_shards.addresses) as client:
        client.book_trade("STRETCHED", swap, id="fixes")
        with pytest.raises(BadRequest, match="RUB3M has no fixing for 2025-07-02"):
            client.run_clearing(datetime.date(2025, 7, 3))
    clear = ["clear", "--server", two_shards.addresses, "--as-of", "2025-07-03"]
    assert "RUB3M has no fixing for 2025-07-02" in plimsoll.error(*clear)
    for shard in "ab":
        at = ["--server", two_shards.addresses, "--shard", shard]
        assert plimsoll.json("status", *at)["market_version"] == 1
    plimsoll.json(*clear, "--set", "index.RUB3M@2025-07-02=7%")

    # A reset would drop that fixing again.
    update = ["update", "--server", two_shards.addresses]
    assert "RUB3M has no fixing" in plimsoll.error(*update, "--reset-values")
    with Client(two_shards.addresses) as client, pytest.raises(BadRequest, match="no fixing"):
        client.update_market({}, id="reset", reset_values=True)
    assert plimsoll.json(*update, "--set", "fx.USD=63")["market_version"] == 3
