"""Conventions, FRAs, schedules and bonds, on every way in and with figures from paper."""

import contextlib
import datetime
import math
import socket
import struct
from decimal import Decimal

import pytest
from test_gateway import ABSENT, amount, frame, ids, number, receive
from test_http import Site

from plimsoll import BadRequest, Client, Deal

# With the curve at zero, a swap is worth its fixed leg. At 10% on 3,600, each day of it pays 1.
MARKET = """as_of = 2024-01-10
base_currency = "RUB"
bonds.file = "bonds.csv"
calendar.OWN = { holidays = [2024-07-12], last_known_year = 2024 }
currency.RUB.discount = "FLAT"
curve.FLAT.values = { 1Y = 0 }
hypothetical.scenario.up.curve = "+100bp"
index.I = { currency = "RUB", curve = "FLAT", tenor = "3M", day_count = "ACT/360" }
[convention.STD]
product = "irs"
currency = "RUB"
index = "I"
start_days = 2
fixed_frequency = "6M"
day_count = "ACT/360"
"""
BONDS = "instrument,currency,face,coupon,period,maturity,price,haircut,curve\n"
BONDS += "ZERO,RUB,1000,0,1Y,2025-01-09,80,10,FLAT\n"
SHORT = {"convention": "STD", "side": "receive", "notional": 3600, "end": "6M", "rate": 10}
# The deal runs 182 days from 12 January to 12 July. On its own calendar it ends on the 15th.
SPELLED = SHORT | {"calendar": "OWN", "payment_lag": 2, "stub": "long_last"}
FRA = {"product": "fra", "side": "receive", "currency": "RUB", "index": "I", "notional": 3600}
FRA |= {"start": "3M", "end": "3M", "rate": 10}
WORTH = [(SHORT, 182), (SPELLED, 185), (FRA, 91)]


@pytest.fixture
def market(tmp_path):
    (tmp_path / "bonds.csv").write_text(BONDS)
    (tmp_path / "market.toml").write_text(MARKET)
    return tmp_path / "market.toml"


@pytest.fixture
def served(plimsoll, market):
    flags = ["--http", "127.0.0.1:0", "--gateway", "127.0.0.1:0"]
    with plimsoll.serve(market, *flags) as (address, process), Client(address) as client:
        host, port = process.stdout.readline().split()[-1].split(":")
        client.open_account("A")
        client.move_collateral("A", "ZERO", 10, id="bonds")
        yield client, Site(address, process), (host, int(port))


def table_of(folder, *deals):
    columns = sorted({name for deal in deals for name in deal})
    rows = [
        [f"t{i}", "A", *(deal.get(name, "") for name in columns)] for i, deal in enumerate(deals)
    ]
    lines = [",".join(map(str, row)) for row in [["id", "account", *columns], *rows]]
    (folder / "trades.csv").write_text("\n".join(lines))
    return ["--trades", folder / "trades.csv"]


@pytest.mark.parametrize("deal, worth", WORTH)
def test_tables_python_and_http_give_the_same_value(plimsoll, market, served, deal, worth):
    client, site, _ = served
    loaded = plimsoll.json("limit", "--market", market, *table_of(market.parent, deal))
    assert loaded["trades"] == {"t0": {"value": worth}}
    answer = site.json("what-if", {"account": "A", "trades": [{"deal": deal}]})
    assert (answer["before"]["value"], answer["after"]["value"]) == (7200, 7200 + worth)
    assert client.book_trade("A", Deal(**deal), id="t").value == worth
    assert client.place_order("A", Deal(**deal), id="o").accepted
    assert client.fill_order("A", "o", 1800, id="f").value == Decimal(worth) / 2


def test_a_stored_deal_is_complete_and_a_lag_of_zero_is_a_term(served):
    client, site, _ = served
    client.book_trade("A", Deal(**SHORT, payment_lag=0), id="t")
    (trade,) = client.list_positions("A").trades
    assert (trade.deal.product, trade.deal.fixed_frequency) == ("irs", "6M")
    assert (trade.deal.start, trade.deal.payment_lag) == (datetime.date(2024, 1, 12), 0)
    with pytest.raises(BadRequest, match="payment_lag"):
        client.book_trade("A", Deal(**SHORT), id="t")
    with pytest.raises(
        BadRequest, match="^fixed_frequency: is '1Y', but the convention STD has '6M'"
    ):
        client.place_order("A", Deal(**SHORT, fixed_frequency="1Y"), id="o")
    assert client.list_positions("A").orders == []
    page = site.json("market")
    assert (page["bonds"]["ZERO"]["value"], page["conventions"]["STD"]["index"]) == (720, "I")


def counted(value):
    return bytes([len(value)]) + value.encode()


def compact(kind, tag, body):
    return struct.pack("<IBBHQ", 16 + len(body), 2, kind, 0, tag) + body


def fields(given):
    """A deal as docs/gateway.md lays out version 2, from each field's bit and bytes."""
    return struct.pack("<Q", sum(1 << bit for bit in given)) + b"".join(
        map(given.get, sorted(given))
    )


SHORT_FIELDS = {1: b"\4", 3: number(3600), 5: struct.pack("<iI", 6, 3), 6: number(10)}
SHORT_FIELDS |= {30: counted("STD")}


@contextlib.contextmanager
def greeted(gateway):
    with socket.create_connection(gateway, 30) as link, link.makefile("rb") as stream:
        link.sendall(frame(1, 0, bytes(264)))
        assert receive(stream)[0] == 2
        yield link, stream


def test_version_2_frames_carry_the_terms_and_mix_with_version_1(served):
    spelled = SHORT_FIELDS | {27: b"\4", 28: struct.pack("<i", 2), 29: counted("OWN")}
    with greeted(served[2]) as (link, stream):
        for name, given, worth in ("s", SHORT_FIELDS, 182), ("l", spelled, 185):
            link.sendall(compact(5, 1, counted("A") + fields(given)))
            link.sendall(compact(6, 2, counted("A") + counted(name) + fields(given)))
            link.sendall(frame(9, 3, ids("A", name, name) + number(3600) + ABSENT))
            checked, placed, filled = (receive(stream) for _ in range(3))
            assert (checked[0], checked[2]) == (10, placed[2])
            assert (filled[0], amount(filled[2], 16)) == (12, worth)
    stubs = {trade.id: trade.deal.stub for trade in served[0].list_positions("A").trades}
    assert stubs == {"s": None, "l": "long_last"}


@pytest.mark.parametrize(
    "deal",
    [
        fields(SHORT_FIELDS)[:-1],
        fields(SHORT_FIELDS) + b"\0",
        fields(SHORT_FIELDS | {40: b""}),
        fields(SHORT_FIELDS | {27: b"\5"}),
        fields(SHORT_FIELDS | {28: struct.pack("<i", -1)}),
    ],
    ids=["short", "long", "unknown field", "unknown stub", "negative lag"],
)
def test_a_bad_version_2_frame_is_an_error_and_the_connection_goes_on(served, deal):
    with greeted(served[2]) as (link, stream):
        link.sendall(compact(6, 1, counted("A") + counted("o") + deal) + frame(3, 2, b""))
        assert [receive(stream)[:2] for _ in range(2)] == [(4, 1), (3, 2)]
    assert served[0].list_positions("A").orders == []


def test_flows_lists_periods_and_warns_past_the_calendar(plimsoll, market):
    command = [
        "flows",
        "--market",
        market,
        *table_of(market.parent, SPELLED, SPELLED | {"end": "1Y"}),
    ]
    first, second = plimsoll.json(*command)["trades"].values()
    fixed, floating = first["legs"]
    periods = [[row[key] for key in ("start", "end", "paid", "amount")] for row in fixed["periods"]]
    assert periods == [["2024-01-12", "2024-07-15", "2024-07-17", pytest.approx(185)]]
    assert [row["fixing"] for row in floating["periods"]] == ["2024-01-12", "2024-04-12"]
    assert "warning" not in first and "only up to 2024" in second["warning"]
    done = plimsoll.run(*command)
    assert "t0 is worth 185.00" in done.stdout and "trades.csv, row 3" in done.stderr
    table_of(market.parent, SHORT | {"currency": "USD"})
    assert "trades.csv, row 2: currency: " in plimsoll.error(*command)


def test_bonds_and_curves_are_listed(plimsoll, market):
    bond = plimsoll.json("bonds", "--market", market)["bonds"]["ZERO"]
    figures = [bond[key] for key in ("yield", "spread", "duration", "accrued", "value")]
    assert figures == pytest.approx([25, 100 * math.log(1.25), 1, 0, 720])
    assert "720.00" in plimsoll.run("bonds", "--market", market).stdout

    # One period of 91 days at 36% repays 1.091 for 1.
    quoted = '[curve.Q]\ninstruments = [{ convention = "OIS", values = { 3M = 36 } }]\n'
    quoted += (
        '[convention.OIS]\nproduct = "irs"\ncurrency = "RUB"\nindex = "N"\nday_count = "ACT/360"\n'
    )
    quoted += '[index.N]\ncurrency = "RUB"\ncurve = "Q"\ntenor = "ON"\nday_count = "ACT/360"\n'
    market.write_text(MARKET + quoted)
    curves = plimsoll.json("curves", "--market", market, "--curve", "q")["curves"]
    assert list(curves) == ["Q"]
    assert curves["Q"]["discount_factors"] == {"3M": pytest.approx(1 / 1.091)}
    assert "no curve 'X'" in plimsoll.error("curves", "--market", market, "--curve", "X")


def test_an_export_s_other_columns_may_look_like_the_newer_terms(plimsoll, market):
    trades = table_of(market.parent, FRA | {"Calendars": "RU", "Stubs": "none"})
    answer = plimsoll.json("limit", "--market", market, *trades, "--ignore-other-columns")
    assert answer["trades"] == {"t0": {"value": 91}}


def test_ignoring_other_columns_skips_the_newer_terms_unless_they_are_mapped(plimsoll, market):
    trades = table_of(market.parent, FRA | {"Calendar": "Moscow desk"})
    limit = ["limit", "--market", market, *trades, "--ignore-other-columns"]
    assert plimsoll.json(*limit)["trades"] == {"t0": {"value": 91}}
    assert "'Calendar'" in plimsoll.run(*limit).stderr
    assert "no calendar 'Moscow desk'" in plimsoll.error(*limit, "--columns", "calendar=calendar")
