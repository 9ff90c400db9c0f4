"""The Python client's calls for a gateway's and an operator's bad day, on one server.

The sample's future USD-SEP is at 65,000 with a limit of 2,000, and a point is worth a rouble. So
one contract takes a margin of 4,000.
"""

import contextlib
import datetime
import os
import re
import subprocess
import sys

import pytest

import plimsoll as package
from plimsoll import (
    AmendOrder,
    BadRequest,
    BookTrade,
    CancelOrder,
    CancelTrade,
    CheckOrder,
    Client,
    Deal,
    FillOrder,
    NoAnswer,
    PlaceOrder,
    PostedAmount,
    TerminateTrade,
)

NEXT_DAY = datetime.date(2025, 7, 1)


def buy(quantity, instrument="USD-SEP"):
    return Deal("listed", "buy", instrument=instrument, quantity=quantity)


@pytest.fixture
def server(plimsoll):
    with plimsoll.serve(plimsoll.sample / "market.toml") as served:
        yield served


@pytest.fixture
def client(server):
    """Codes A and B hold 100,000 roubles each, which is the margin on 25 contracts."""
    with Client(server[0], retry_for=0.2) as client:
        for code in "AB":
            client.open_account(code)
            client.move_collateral(code, "RUB", 100_000, id="opening")
        yield client


def programs_of_the_manual(plimsoll):
    return re.findall(r"```python\n(.*?)```", (plimsoll.root / "docs/python.md").read_text(), re.S)


def test_orders_are_found_listed_and_cancelled_together(client):
    client.place_order("B", buy(1), id="1", session="s", good_until="0D")
    client.place_order("A", buy(2), id="2", session="s")
    client.place_order("A", buy(3, "USD-DEC"), id="3")
    client.place_order("A", buy(26), id="large")
    client.fill_order("A", "2", 1, id="half")
    order = client.get_order("A", "2")
    assert (order.stage, order.filled, order.open_notional, order.session) == ("open", 1, 1, "s")
    assert client.get_order("B", "1").good_until == datetime.date(2025, 6, 30)
    assert client.get_order("A", "large").stage == "refused"
    assert client.list_orders(page_size=2).next_page_token == "A\nA\n3"
    assert [order.id for order in client.open_orders(page_size=1)] == ["2", "3", "1"]
    assert [order.id for order in client.open_orders("A", instrument="USD-DEC")] == ["3"]

    for repeated in False, True:
        assert client.cancel_orders(session="s", id="all") == package.MassCancelResult(2, repeated)
    assert client.cancel_orders("A", id="rest").cancelled_orders == 1
    with pytest.raises(BadRequest, match="needs it, an instrument or a session"):
        client.cancel_orders(id="everything")

    watch = client.watch_limits("B", alerts_only=True, call_alerts=True, warn_at=[1])
    client.book_trade("B", buy(1), id="sets-off-the-warning")
    with contextlib.closing(watch):
        assert next(watch).event == "warning"
        assert client.fill_order("B", "1", 1, id="late").flag == "order_cancelled"
        update = next(watch)
        assert (update.event, update.flagged_fills, update.limit) == ("changed", 1, 92_000)


@pytest.mark.parametrize("way", ["batch", "stream"])
def test_each_command_gets_its_own_answer_or_error(client, way):
    forward = Deal("fx_forward", "buy", "USD", 1000, end="3M", price="par")
    commands = [
        PlaceOrder("A", buy(5), id="o"),
        PlaceOrder("A", buy(0.5), id="float"),
        CancelOrder("A", "unknown", id="c"),
        AmendOrder("A", "o", id="a", notional=10),
        FillOrder("A", "o", 4, id="f"),
        CancelOrder("A", "o", id="c"),
        BookTrade("B", forward, id="t"),
        TerminateTrade("B", "t", id="part", notional=400, payment=7),
        CancelTrade("B", "t", id="rest"),
        *(CheckOrder("A", buy(1 + i % 22)) for i in range(1100)),
    ]
    if way == "batch":
        answers = client.execute_batch(commands)
    else:
        with client.order_stream() as stream:
            answers = stream.execute_all(commands)
    placed, float_, unknown, amended, filled, cancelled, _, part, rest, *checks = answers
    assert (placed.limit_after, amended.limit_after, filled.flag) == (80_000, 60_000, None)
    assert isinstance(float_, BadRequest) and float_.message.startswith("deal: quantity: must be")
    assert isinstance(unknown, BadRequest) and unknown.code == "NOT_FOUND"
    assert (cancelled.cancelled_notional, cancelled.limit) == (6, 84_000)
    assert (part.amount, rest.limit) == (7, 100_007)
    assert [check.accepted for check in checks] == [i % 22 < 21 for i in range(1100)]


def test_a_stream_ends_by_a_close_or_a_break(server, client):
    with pytest.raises(BadRequest, match="session: is missing"):
        client.order_stream(cancel_on_disconnect=True)
    with client.order_stream("s", cancel_on_disconnect=True) as stream:
        assert stream.execute(PlaceOrder("A", buy(1), id="o")).accepted
        with pytest.raises(BadRequest):
            stream.execute(CancelOrder("A", "unknown", id="c"))
        assert client.get_order("A", "o").session == "s"
    assert client.get_order("A", "o").stage == "cancelled"
    with pytest.raises(ValueError, match="closed"):
        stream.execute(CheckOrder("A", buy(1)))

    with client.order_stream("s") as stream:
        server[1].kill()
        server[1].wait()
        for _ in range(2):
            with pytest.raises(NoAnswer):
                stream.execute_all([CheckOrder("A", buy(1))])
    assert isinstance(client.execute_batch([CheckOrder("A", buy(1))])[0], NoAnswer)


GATEWAY = """
import sys
from plimsoll import Client, Deal, PlaceOrder

deal = Deal("listed", "buy", instrument="USD-SEP", quantity=1)
with Client(sys.argv[1]).order_stream("fix", sys.argv[2] == "True") as stream:
    for id in "resting", "filled", "unanswered", "forgotten":
        assert stream.execute(PlaceOrder("A", deal, id=id)).accepted
    print("placed", flush=True)
    sys.stdin.read()
"""


@pytest.mark.parametrize("cancel_on_disconnect", [True, False])
def test_a_killed_gateway_reconciles_as_the_manual_says(
    plimsoll, server, client, cancel_on_disconnect
):
    command = [sys.executable, "-c", GATEWAY, server[0], str(cancel_on_disconnect)]
    environment = os.environ | {"PYTHONPATH": str(plimsoll.root / "build/python")}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=environment, **pipes) as gateway:
        assert gateway.stdout.readline() == b"placed\n"
        client.fill_order("A", "filled", 1, id="fill")
        client.place_order("A", buy(1), id="another's", session="other")
        assert client.get_limit("A").limit == 100_000 - 5 * 4000
        gateway.kill()
    if cancel_on_disconnect:
        with contextlib.closing(client.watch_limits("A")) as updates:
            next(update for update in updates if update.limit == 100_000 - 2 * 4000)

    # The gateway's own records lack one answer and one whole order, and one command never left.
    believed_open = {("A", "resting"), ("A", "filled")}
    unanswered = [PlaceOrder("A", buy(1), id=id) for id in ("unanswered", "unsent")]
    manual = {"plimsoll": package}
    exec(next(one for one in programs_of_the_manual(plimsoll) if "def reconcile" in one), manual)
    with client.order_stream("fix", cancel_on_disconnect) as stream:
        ended = manual["reconcile"](client, stream, "fix", believed_open, unanswered)
        still_open = ["unsent"] if cancel_on_disconnect else ["resting", "unanswered", "unsent"]
        lost = {"resting", "unanswered"} - set(still_open)
        assert {order.id: order.stage for order in ended} == {
            "filled": "filled",
            **dict.fromkeys(lost, "cancelled"),
        }
        assert believed_open == {("A", id) for id in still_open}
        assert [order.id for order in client.open_orders()] == ["another's", *still_open]
        assert client.get_order("A", "forgotten").stage == "cancelled"
        assert client.get_limit("A").limit == 100_000 - (2 + len(still_open)) * 4000


def test_a_netted_trade_is_corrected_and_its_code_is_closed(client):
    client.book_trade("A", buy(10), id="t")
    client.run_clearing(NEXT_DAY, {"listed.USD-SEP": 64_000})
    # Ten contracts have paid 1,000 each. Four would have paid 4,000, and none nothing.
    corrected = client.correct_trade("A", "t", id="size", notional=4)
    assert corrected.posted == [PostedAmount("RUB", 6000, 96_000)]
    assert client.correct_trade("A", "t", id="all").posted == [PostedAmount("RUB", 4000, 100_000)]
    with pytest.raises(BadRequest):
        client.close_account("A", id="early")

    with contextlib.closing(client.watch_limits(alerts_only=True, call_alerts=True)) as updates:
        client.adjust_balances("A", {"RUB": -100_001}, id="too-much", reason="a fee")
        assert sorted((call.asset, call.amount) for call in next(updates).calls) == [
            ("", 1),
            ("RUB", 1),
        ]
        assert client.adjust_balances("A", {"RUB": 1}, id="back", reason="a slip").limit == 0
        assert {call.outcome for call in next(updates).calls} == {"closed_by_house"}
        assert (client.list_calls(), len(client.list_calls("A", with_ended=True))) == ([], 2)
        assert not client.close_account("A", id="end").repeated
        ended = next(updates)
        assert (ended.account, ended.event, ended.closed) == ("A", "ended", True)


def test_members_and_a_saved_stress(plimsoll, server, client, tmp_path):
    market = f'folders = ["{plimsoll.sample}"]\n{(plimsoll.sample / "market.toml").read_text()}'
    (tmp_path / "market.toml").write_text(f'{market}\n[stress.crash]\nlisted = "-20%"\n')
    plimsoll.json("update", "--server", server[0], "--market", tmp_path / "market.toml")
    client.book_trade("A", buy(10), id="t")
    for code in "AB":
        client.define_account(code, member="Bank", group="Holding")
    client.define_account("A")
    assert (client.get_limit("A").member, client.get_limit("A").group) == ("Bank", "Holding")
    # A loses 10 x 13,000, and B's 100,000 does not cover that.
    stress = client.run_stress(saved="crash")
    assert stress.groups == [package.StressedGroup("Holding", ["A", "B"], 30_000)]
    client.define_account("A", member="")
    assert [group.name for group in client.run_stress(saved="crash").groups] == ["A", "Holding"]


def test_the_manual_s_other_programs_run(plimsoll, server, client):
    plimsoll.json("submit", "--server", server[0], *plimsoll.book())
    client.place_order("DEALER", buy(1), id="42")
    for program in programs_of_the_manual(plimsoll)[1:]:
        if "watch_limits" not in program:
            names = {"plimsoll": package, "client": client, "deal": buy(1), "commands": []}
            exec(program, names)
    assert client.list_positions("DEALER").trades == []
    assert client.check_order("A", buy(1, "USD-MAR")).limit_after == 100_000 - 2 * 2500
