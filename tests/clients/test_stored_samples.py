"""What earlier releases stored. tests/stored/README.md says what each sample holds."""

import contextlib
import datetime
import json
import shutil

import pytest

from plimsoll import Client, Deal

# An order's `margin` no longer counts. Orders 50, 81 and the open 18% of 67 had been charged it.
ORDERS_MARGIN = 2996.73 + 133.15 + 0.18 * 8522.24
CALL_ACTIONS = ("make_call", "call_overdue", "end_call")


@pytest.fixture(params=["folder", "backup"])
def serve_stored(plimsoll, tmp_path, request):
    """Gives the address and expected.json, once the state and the audit are found whole."""

    @contextlib.contextmanager
    def serve(name):
        shutil.unpack_archive(plimsoll.root / f"tests/stored/{name}.tar.xz", tmp_path)
        expected = json.loads((tmp_path / "expected.json").read_text())
        data = tmp_path / ("data" if request.param == "folder" else "restored")
        if request.param == "backup":
            plimsoll.json("restore", "--from", tmp_path / "backup", "--data", data)
        with plimsoll.serve(None, "--data", data, "--keep-ids-hours", "876000") as (address, _):
            at = ["--server", address]
            assert plimsoll.json("status", *at, "--hash")["state_hash"] == expected["state_hash"]
            actions = [entry["action"] for entry in plimsoll.json("audit", *at)["entries"]]
            # The server makes and ends calls by its own clock, as soon as it starts.
            actions = [action for action in actions if action not in CALL_ACTIONS]
            assert {action: actions.count(action) for action in actions} == expected["actions"]
            yield address, expected

    return serve


def limits_of(plimsoll, address):
    accounts = plimsoll.json("limit", "--server", address)["accounts"]
    return {name: account["limit"] for name, account in accounts.items()}


def balances_of(client, code):
    return {held.asset: held.amount for held in client.list_positions(code).collateral}


def test_what_format_1_stored_still_opens(plimsoll, serve_stored):
    with serve_stored("format-1") as (address, expected):
        for name in "Счёт", "Счёт/B":
            expected["limits"][name] += ORDERS_MARGIN
        assert limits_of(plimsoll, address) == pytest.approx(expected["limits"], rel=1e-9)
        plimsoll.json("clear", "--server", address, "--as-of", "2025-07-25")


def test_format_1_pays_its_late_fills_and_nothing_again(plimsoll, serve_stored, tmp_path):
    with serve_stored("format-1-late-fills") as (address, _), Client(address) as client:
        before = balances_of(client, "BUYER")
        # The forward and the wheat, the option's 70, the future's 40, and 140 and 610 on the swaps.
        assert before == {"RUB": 10**6 - 900 - 3650 + 70 + 40 + 140 + 610, "USD": 10, "WHEAT": 10}
        assert {one.outside + one.codes for one in client.reconcile().assets} == {0}
        for order in "forward", "option", "future", "wheat":
            client.fill_order("SELLER", order, 10, id=order)

        # The live dollar outlasts the files, and a holiday on the cleared day moves no flow.
        market = tmp_path / "market.toml"
        text = market.read_text().replace("as_of = 2024-03-15", "as_of = 2024-03-18")
        market.write_text(text.replace("holidays = []", "holidays = [2024-03-18]"))
        assert not plimsoll.json("update", "--server", address, "--market", market, "--dry-run")[
            "moves"
        ]
        plimsoll.json("update", "--server", address, "--market", market)
        client.run_clearing(datetime.date(2024, 3, 19))
        assert balances_of(client, "BUYER") == before
        seller = {"RUB": 2 * 10**6 - before["RUB"], "USD": -10, "WHEAT": -10}
        assert balances_of(client, "SELLER") == seller
        # `eom` was applied whatever the end, and a stored trade keeps that.
        assert client.list_positions("BUYER").trades[0].deal.roll == "end_of_month"


def test_what_format_3_stored_still_opens(plimsoll, serve_stored):
    with serve_stored("format-3") as (address, expected), Client(address) as client:
        assert limits_of(plimsoll, address) == pytest.approx(expected["limits"], rel=1e-9)
        assert plimsoll.json("reconcile", "--server", address)["assets"] == expected["assets"]
        assert "too large" in client.get_limit("HUGE").fault
        # Both ended on 2024-03-18, with the dollar at 102 and MAR at 204.
        assert client.fill_order("SELLER", "option", 10, id="option").value == -70
        client.fill_order("SELLER", "future", 10, id="future")
        client.cancel_trade("HUGE", "huge", id="mend")
        client.run_clearing(datetime.date(2024, 3, 22))
        assert balances_of(client, "HUGE") == {"RUB": 100_000, "USD": -1000}
        lines = client.get_statement("SELLER").lines
        assert [line.amount for line in lines if line.instrument == "MAR"] == [-40]


def test_what_format_4_stored_still_opens(plimsoll, serve_stored):
    with serve_stored("format-4") as (address, expected), Client(address) as client:
        assert limits_of(plimsoll, address) == pytest.approx(expected["limits"], rel=1e-9)
        # The bond basis counts 196 days from 15 January to 31 July, and each pays 1.
        (trade,) = client.list_positions("A").trades
        assert (trade.deal.day_count, trade.value) == ("30_360", 196)
        assert client.fill_order("A", "order", 3600, id="fill").value == 196
        forward = Deal("fx_forward", "buy", "CNY", 1, end="1M", price=10)
        swap = Deal("irs", "pay", "RUB", 1, start="1M", end="1Y", rate=0, index="I")
        for deal in forward, swap:
            assert "only up to 2023" in client.book_trade("A", deal, id=deal.product).note.warning


def test_what_format_5_stored_still_opens(plimsoll, serve_stored):
    with serve_stored("format-5") as (address, expected), Client(address) as client:
        assert limits_of(plimsoll, address) == pytest.approx(expected["limits"], rel=1e-9)
        # Each day pays 1. The swap's own calendar adds three to the 151 of the order.
        fra, swap = client.list_positions("A").trades
        assert (fra.deal.product, fra.value, swap.value) == ("fra", 91, 154)
        assert (swap.deal.calendar, swap.deal.stub) == ("BOTH", "long_last")
        assert (swap.deal.convention, swap.deal.payment_lag) == ("STD", 2)
        assert client.fill_order("A", "order", 3600, id="fill").value == 151
        leap_year = {"start": datetime.date(2024, 2, 12), "end": "1Y"}
        averaged = Deal(convention="KEY", side="receive", notional=3600, rate=10, **leap_year)
        assert client.book_trade("A", averaged, id="key").value == pytest.approx(366)
        # Ten bonds have had one coupon of 2.80. They get the other one, and their face.
        assert balances_of(client, "A") == {"RUB": 154 + 28, "SHORT": 10}
        today = ["--as-of", "2024-01-29", "--set", "curve.PUBLISHED.1Y=5"]
        plimsoll.json("clear", "--server", address, *today)
        paid = [line.amount for line in client.get_statement("A").lines if line.instrument]
        assert sorted(paid) == [-10, 28, 10_000]


def test_what_format_6_stored_still_opens(plimsoll, serve_stored):
    with serve_stored("format-6") as (address, expected), Client(address) as client:
        assert limits_of(plimsoll, address) == pytest.approx(expected["limits"], rel=1e-9)
        assert client.get_status().prices_age_milliseconds > 0
        # The last tick's price is in force, so only the other value moves.
        values = ["--set", "listed.USD-SEP=65100", "--set", "commodity.WHEAT=15000"]
        moves = plimsoll.json("update", "--server", address, *values, "--dry-run")["moves"]
        assert [(move["name"], move["before"]) for move in moves] == [("commodity.WHEAT", 15100)]


def test_what_format_7_stored_still_opens(plimsoll, serve_stored):
    with serve_stored("format-7") as (address, expected), Client(address) as client:
        assert limits_of(plimsoll, address) == pytest.approx(expected["limits"], rel=1e-9)
        for code in "earlier", "later":
            assert (client.get_limit(code).member, client.get_limit(code).group) == (
                "BANK",
                "BANKS",
            )
            assert f"{code}/B" not in expected["limits"]
            # The close-out lost 10, and a fine took all of the deposit. One contract needs 100.
            calls = [(call.asset, call.amount, call.overdue) for call in client.list_calls(code)]
            assert calls == [("", 110, True), ("RUB", 10, True)]
            (order,) = client.open_orders(session=f"{code}open")
            assert (order.deal.instrument, order.good_until) == (code, datetime.date(2026, 1, 15))
            assert client.fill_order(code, "gone", 1, id="late").flag == "order_cancelled"
            assert client.cancel_orders(session=f"{code}gone", id=code).repeated
