"""The day count 30/360, and calendars whose holidays are known only up to some year."""

import datetime
import json
import socket
import struct

import pytest
from test_gateway import ABSENT, amount, frame, ids, number, receive, text
from test_http import Site

from plimsoll import Client, Deal

FLAT = """as_of = 2024-01-10
base_currency = "RUB"
curve.FLAT.values = { 1Y = 0 }
fx.CNY.value = 10
hypothetical.scenario.up.fx = "+6%"
currency.RUB.discount = "FLAT"
currency.CNY.discount = "FLAT"
"""
# From the 15th to the 31st, the bond basis counts 196 days and 30E/360 counts 195. At 10% on
# 3,600, each day pays 1.
INTEREST = {"product": "payment", "side": "receive", "currency": "RUB", "notional": 3600}
INTEREST |= {"rate": 10, "start": "2024-01-15", "end": "2024-07-31"}


def test_30_360_is_the_bond_basis_on_every_way_in(plimsoll, tmp_path):
    market, trades = tmp_path / "m.toml", tmp_path / "t.csv"
    market.write_text(
        FLAT + "index.I = { currency = 'RUB', curve = 'FLAT', tenor = '3M', day_count = '30/360' }"
    )
    terms = ",".join(map(str, INTEREST.values()))
    trades.write_text(
        f"id,account,day_count,{','.join(INTEREST)}\nb,A,30/360,{terms}\ne,A,30E/360,{terms}\n"
    )
    flags = ["--data", tmp_path / "data", "--http", "127.0.0.1:0", "--gateway", "127.0.0.1:0"]
    with plimsoll.serve(market, *flags) as (address, process), Client(address) as client:
        host, port = process.stdout.readline().split()[-1].split(":")
        site = Site(address, process)
        booked = plimsoll.json("submit", "--server", address, "--trades", trades)["trades"]
        assert booked == {"b": {"value": 196}, "e": {"value": 195}}
        assert client.book_trade("A", Deal(**INTEREST, day_count="30_360"), id="p").value == 196

        tried = {"account": "A", "trades": [{"deal": INTEREST | {"day_count": "30/360"}}]}
        answer = site.json("what-if", tried)
        assert answer["after"]["value"] - answer["before"]["value"] == 196
        assert site.json("positions?account=A")["trades"][0]["deal"]["day_count"] == "30/360"

        start = (datetime.date(2024, 1, 15) - datetime.date(1970, 1, 1)).days
        deal = struct.pack("<5B3xiIiIiI", 3, 4, 5, 0, 0, start, 1, start + 198, 1, 0, 0)
        deal += number(3600) + ABSENT + number(10) + 7 * ABSENT + text(32, "RUB") + text(192)
        with socket.create_connection((host, int(port)), 30) as link:
            link.sendall(frame(1, 0, bytes(264)) + frame(6, 1, ids("A", "o") + deal))
            link.sendall(frame(9, 2, ids("A", "f", "o") + number(3600) + ABSENT))
            stream = link.makefile("rb")
            answers = [receive(stream) for _ in range(3)]
        assert (answers[2][0], amount(answers[2][2], 16)) == (12, 196)
    assert (tmp_path / "data/FORMAT").read_text() == "plimsoll stored format 7\n"
    with plimsoll.serve(None, *flags[:2]) as (address, _), Client(address) as client:
        counts = [trade.deal.day_count for trade in client.list_positions("A").trades]
        assert sorted(counts) == ["30_360", "30_360", "30_360", "30e_360"]


def days(year):
    return [f"{year}-10-0{day}" for day in (1, 2, 3)]


@pytest.fixture
def warnings(plimsoll, tmp_path):
    """Gives what is said of the market, and of a yuan forward that ends in each year."""

    def warnings(calendar, *years):
        (tmp_path / "m.toml").write_text(
            f"{FLAT}currency.CNY.calendar = 'C'\n[calendar.C]\n{calendar}"
        )
        rows = "".join(f"{year},A,fx_forward,buy,CNY,1,10,{year}-11-15\n" for year in years)
        (tmp_path / "t.csv").write_text(
            "id,account,product,side,currency,notional,price,end\n" + rows
        )
        flags = ["--market", tmp_path / "m.toml", "--json"]
        trades = plimsoll.json("limit", *flags, "--trades", tmp_path / "t.csv")["trades"]
        market = json.loads(plimsoll.run("check", *flags).stdout)["warnings"]
        about_market = [warning for warning in market if "calendar" in warning]
        return about_market, [trades[str(year)].get("warning") for year in years]

    return warnings


@pytest.mark.parametrize("base, year", [("China", 2023), ("Russia", 2020), ("MOEX", 2020)])
def test_a_built_in_list_of_holidays_ends(warnings, base, year):
    (market,), (trade,) = warnings(f"base = '{base}'", 2024)
    assert f"calendar.C knows the holidays only up to {year}" in market
    assert f"it ends in 2024, and the calendar of CNY knows the holidays only up to {year}" in trade


@pytest.mark.parametrize(
    "calendar, year",
    [
        (f"base = 'China'\nholidays = {days(2024) + days(2025) + ['2026-01-02']}", 2025),
        (f"holidays = {days(2025)}", 2025),
        ("file = 'days.csv'", 2027),
        ("base = 'Russia'\nfile = '{root}/config/calendars/russia.csv'", 2026),
        ("base = 'China'\nlast_known_year = 2030", 2030),
    ],
)
def test_so_does_a_user_s_list(plimsoll, warnings, tmp_path, calendar, year):
    (tmp_path / "days.csv").write_text("date,day\n2026-01-01,holiday\n2027-01-01,holiday\n")
    market, (within, past) = warnings(calendar.format(root=plimsoll.root), year, year + 1)
    assert (market, within) == ([], None) and f"only up to {year}," in past


@pytest.mark.parametrize(
    "calendar",
    ["", "holidays = [2024-03-08]", "base = 'TARGET'", f"base = 'US'\nholidays = {days(2024)}"],
)
def test_a_calendar_of_rules_has_no_end(warnings, calendar):
    assert warnings(calendar, 2060) == ([], [None])


def test_a_restarted_server_still_warns_and_an_index_counts_too(plimsoll, tmp_path):
    (tmp_path / "m.toml").write_text(
        f"{FLAT}calendar.C.base = 'China'\n[index.I]\ncurrency = 'RUB'\ncurve = 'FLAT'\n"
        "tenor = '3M'\nday_count = 'ACT/360'\ncalendar = 'C'"
    )
    data = ["--data", tmp_path / "data"]
    with plimsoll.serve(tmp_path / "m.toml", *data):
        pass
    with plimsoll.serve(None, *data) as (address, _), Client(address) as client:
        client.open_account("A")
        swap = Deal("irs", "pay", "RUB", 1, start="1M", end="1Y", rate=0, index="I")
        assert (
            "of I knows the holidays only up to 2023"
            in client.book_trade("A", swap, id="s").note.warning
        )
