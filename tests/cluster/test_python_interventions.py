"""The Python client's calls that span two shards. One USD-SEP contract takes a margin of 4,000."""

import contextlib
import itertools

import pytest
from local_cluster import ROOT, LocalCluster

from plimsoll import (
    CancelOrder,
    Client,
    Deal,
    FutureListing,
    MassCancelResult,
    PlaceOrder,
    PostedAmount,
    StressedGroup,
)


def future(side, quantity, instrument="USD-SEP"):
    return Deal("listed", side, instrument=instrument, quantity=quantity)


@pytest.fixture(scope="module")
def shards(tmp_path_factory):
    """The tests share one cluster, and each has codes of its own."""
    with contextlib.closing(LocalCluster(tmp_path_factory.mktemp("cluster"))) as cluster:
        cluster.start_nats(1)
        for shard in "ab":
            cluster.serve(shard, shard, "--market", ROOT / "config/sample/market.toml")
        cluster.settle()
        yield cluster


@pytest.fixture
def client(shards):
    with Client(shards.addresses) as client:
        yield client


@pytest.fixture
def move(plimsoll, shards):
    return lambda code, to: plimsoll.json("move", "--server", shards.addresses, code, "--to", to)


@pytest.fixture
def open_code(client, move):
    def open_code(code, shard, roubles, **affiliation):
        client.define_account(code, **affiliation)
        client.move_collateral(code, "RUB", roubles, id="opening")
        move(code, shard)

    return open_code


def after_first_call(monkeypatch, client, method, action):
    """Runs `action` once, when the first shard has answered that method."""
    call_on, turns = client._router.call_on, itertools.count()

    def interrupted(address, request, *rest):
        response = call_on(address, request, *rest)
        if request.path.endswith(method) and next(turns) == 0:
            action()
        return response

    monkeypatch.setattr(client._router, "call_on", interrupted)


def test_batches_pages_and_a_mass_cancellation_follow_a_moving_code(
    client, open_code, move, monkeypatch
):
    for code, shard in ("P", "a"), ("Q", "b"), ("R", "a"):
        open_code(code, shard, 100_000)
    commands = [
        PlaceOrder(code, future("buy", 1), id=id, session="s") for id in "123" for code in "PQR"
    ]
    commands.append(CancelOrder("Q", "2", id="c"))
    # Q leaves b just before its commands get there.
    after_first_call(monkeypatch, client, "ExecuteBatch", lambda: move("Q", "a"))
    *placed, cancelled = client.execute_batch(commands)
    assert [one.limit_after for one in placed] == [96_000] * 3 + [92_000] * 3 + [88_000] * 3
    assert cancelled.limit == 92_000

    move("Q", "b")
    for size in 1, 3, 8:
        listed = [one.account + one.id for one in client.open_orders(session="s", page_size=size)]
        assert listed == ["P1", "P2", "P3", "Q1", "Q3", "R1", "R2", "R3"]
    assert client.list_orders(session="s", page_size=8).next_page_token == ""

    # Q reaches a after a has answered, so the first round misses it.
    after_first_call(monkeypatch, client, "CancelOrders", lambda: move("Q", "a"))
    assert client.cancel_orders(session="s", id="all") == MassCancelResult(8, False)
    assert client.list_orders(session="s").orders == []


def test_a_stream_holds_its_session_on_every_shard(client, open_code, move):
    open_code("S", "a", 100_000)
    open_code("T", "b", 100_000)
    with client.order_stream("fix", cancel_on_disconnect=True) as stream:
        stream.execute_all([PlaceOrder(code, future("buy", 1), id="1") for code in "ST"])
        move("S", "b")
        assert stream.execute(PlaceOrder("S", future("buy", 1), id="2")).limit_after == 92_000
        move("S", "a")
        assert len(client.list_orders(session="fix").orders) == 3
    assert client.list_orders(session="fix").orders == []


def test_a_default_across_two_shards(client, open_code):
    open_code("LONG", "a", 10_000, member="Bank", group="North")
    open_code("SISTER", "b", 1000, member="Bank", group="East")
    open_code("SHORT", "b", 50_000, member="Fund")
    client.book_trade("SISTER", future("buy", 1), id="t")
    client.book_trade("LONG", future("buy", 10), id="t")
    client.book_trade("SHORT", future("sell", 11), id="t")
    calls = [(call.account, call.amount) for call in client.list_calls()]
    assert calls == [("SISTER", 3000), ("LONG", 30_000)]
    # Each long contract loses 6,500. The member's two groups count as one.
    stress = client.run_stress({"listed": "-10%"})
    assert stress.groups[0] == StressedGroup("East", ["LONG", "SISTER"], 55_000 + 5500)
    assert stress.two_largest_groups == 60_500

    refused = client.transfer_holdings("LONG", "SISTER", trades="t", dry_run=True)
    assert (refused.accepted, refused.reason) == (False, "insufficient_limit")
    assert (refused.sender.after.limit, refused.receiver.after.limit) == (10_000, -43_000)
    forced = client.transfer_holdings("LONG", "SISTER", trades="t", dry_run=True, force=True)
    assert (forced.accepted, forced.forced, forced.renamed) == (True, True, {})

    with contextlib.closing(client.watch_limits(["LONG", "SHORT"])) as updates:
        next(updates)  # The watch then rests, so it reconnects only once LONG has been closed.
        client.restrict_code("LONG", "suspended", id="stop")
        terms = {"positions": {"USD-SEP": 4}, "collateral": {"RUB": 2000}, "id": "some"}
        moved = client.transfer_holdings("LONG", "SHORT", **terms)
        assert (moved.repeated, moved.receiver.after.limit) == (False, 52_000 - 7 * 4000)
        assert client.transfer_holdings("LONG", "SHORT", **terms).repeated
        # The other six go at a loss of 1,500 each, which is 1,000 more than LONG has left.
        closed = client.close_out_positions("LONG", "SHORT", id="rest", prices={"USD-SEP": 63_500})
        assert closed.posted == [PostedAmount("RUB", -9000, -1000)]
        assert closed.receiver.after.limit == 61_000 - 4000
        client.adjust_balances("LONG", {"RUB": 1000}, id="loss", reason="the default fund")
        client.close_account("LONG", id="end")
        ended = next(update for update in updates if update.event == "ended")
        assert (ended.account, ended.closed) == ("LONG", True)
        assert {call.outcome for call in ended.calls} == {"closed_by_house"}
    (roubles,) = client.reconcile().assets
    assert (roubles.adjustments, client.reconcile().unmatched) == (-1000, [])


def test_a_new_future_reaches_every_shard(client, open_code):
    listing = FutureListing(
        "NEW", expiry="2025-12-18", settlement_price=500, limit=20, tick="0.5", tick_value=5
    )
    client.add_instruments(id="new", futures=[listing])
    for code, shard in ("X", "a"), ("Y", "b"):
        open_code(code, shard, 1000)
        assert client.check_order(code, future("buy", 1, "NEW")).limit_after == 1000 - 40 * 10
