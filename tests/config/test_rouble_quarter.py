"""A matched book goes through every clearing of the first quarter of 2026, on the real files."""

import collections
import csv
import datetime
from decimal import Decimal

import pytest
from rouble import copy_for, without_quotes

from plimsoll import Client, Deal

date = datetime.date
OPENING = date(2025, 12, 30)
QUOTED = [date(2026, 2, 2), date(2026, 3, 2)]
# The exchange published curves on each weekday up to 20 March, except these.
CLOSED = [date(2026, 1, 7), date(2026, 2, 23), date(2026, 3, 9)]
DAYS = [date(2026, 1, 5) + datetime.timedelta(days) for days in range(75)]
DAYS = [day for day in DAYS if day.weekday() < 5 and day not in CLOSED]

# The files have no volatilities, futures, goods or bonds, so these are made up.
MADE_UP = """
[vol.USD]
values = { 1M = 18 }
[grid]
price_points = 5
futures = "futures.csv"
[commodity.WHEAT]
price = 15000
margin_rates = [0.1, 0.15, 0.2]
concentration_limits = [1000, 3000]
x = 2
swapx = 2
terms = [{ days = 30, swap = 15, risk = [2, 3, 4] }]
"""
FUTURES = "instrument,expiry,settlement_price,limit,tick,tick_value\nF,2026-03-19,80000,4000,1,1\n"
BONDS = """instrument,currency,face,coupon,period,maturity,price,haircut,curve
LONG,RUB,1000,7.3,182D,2031-02-05,76,8,RUB
SHORT,RUB,1000,7.3,182D,2026-02-18,99,2,RUB
"""
START = date(2026, 1, 12)
SIZE = {"notional": 10**8}
MONTHLY = SIZE | {"start": START, "end": "1Y", "frequency": "1M"}
DOLLARS = {"currency": "USD", "notional": 10**6}
SWAPS = {
    "key": {"convention": "RUB-KEYRATE", "start": START, "end": "2M", "rate": 0} | SIZE,
    "ois": {"convention": "RUB-RUONIA", "end": "5Y", "rate": "14.1"} | SIZE,
    "rusfar": {"convention": "RUB-RUSFAR", "end": "1M", "rate": "15.9", "start": START} | SIZE,
    "term": {"convention": "RUB-RUSFAR3M", "end": "3Y", "rate": 14, "start": START} | SIZE,
    "yuan": {"convention": "CNY-RUSFAR", "end": "1M", "rate": 1, "start": START, "csa": "CNY"}
    | SIZE,
    "fra": {"convention": "RUB-FRA", "start": "1M", "rate": 15} | SIZE,
    "euribor": {"convention": "EUR-FRA", "start": "2M", "rate": 2, "csa": "EUR"} | SIZE,
    "sofr": {"product": "irs", "currency": "USD", "index": "SOFR", "rate": "3.5", "csa": "USD"}
    | MONTHLY
    | {"fixed_frequency": "6M", "payment_lag": 2, "day_count": "30_360", "calendar": "RU-US"},
    "stub": {"product": "irs", "currency": "EUR", "index": "ESTR", "rate": 2}
    | MONTHLY
    | {"end": date(2026, 10, 1), "stub": "long_first"},
    "basis": {"product": "basis", "currency": "RUB", "index": "RUONIA", "other_index": "KEYRATE"}
    | MONTHLY
    | {"other_frequency": "2M", "spread": "0.25"},
    "xccy": {"product": "xccy", "rate": 12, "other_currency": "USD", "other_index": "SOFR"}
    | MONTHLY
    | {"currency": "RUB", "other_notional": 1_250_000, "other_frequency": "2M"},
    "payment": {"product": "payment", "end": "2M"} | DOLLARS,
}
PURCHASES = {
    "forward": {"convention": "CNYRUB-FORWARD", "end": "1M", "price": "11.2"} | SIZE,
    "roll": {"convention": "USDRUB-SWAP", "end": "2M", "price": 78, "far_price": 80} | DOLLARS,
    "option": {"product": "fx_option", "type": "put", "strike": 85, "end": "1M"} | DOLLARS,
    "future": {"product": "listed", "instrument": "F", "quantity": 10},
    "wheat": {"product": "commodity_forward", "end": "1M", "price": 15200}
    | {"instrument": "WHEAT", "quantity": 10},
    "carry": {"product": "commodity_swap", "start": "1M", "end": "1M", "price": 15200}
    | {"instrument": "WHEAT", "quantity": 10, "far_price": 15390},
}


def write_market(plimsoll, folder, day):
    text = copy_for(plimsoll, "market.toml", day)
    if day not in QUOTED:
        text = without_quotes(text)
    # By January the history is short. The quotes are a month old before the next ones come.
    text = text.replace("= 120", "= 60").replace("= 10000", "= 1000")
    (folder / "market.toml").write_text("max_stale_days = 31\n" + text + MADE_UP)
    (folder / "futures.csv").write_text(FUTURES)
    (folder / "bonds.csv").write_text(BONDS)
    return folder / "market.toml"


def open_the_book(client):
    for code, swap_side, purchase_side in ("A", "pay", "buy"), ("B", "receive", "sell"):
        client.open_account(code)
        for asset in "RUB", "USD", "EUR", "CNY":
            client.move_collateral(code, asset, 10**9, id=asset)
        for asset in "LONG", "SHORT", "WHEAT":
            client.move_collateral(code, asset, 1000, id=asset)
        for deals, side in (SWAPS, swap_side), (PURCHASES, purchase_side):
            for name, terms in deals.items():
                deal = Deal(side=side, **terms)
                # One side comes in as a trade, and the other as an order and its fill.
                if code == "A":
                    client.book_trade(code, deal, id=name)
                else:
                    assert client.place_order(code, deal, id=name).accepted, name
                    client.fill_order(code, name, deal.notional or deal.quantity, id=name)


def clear(plimsoll, address, folder, day):
    """Clears the day, checks the books, and gives the lines of A's statement."""
    flags = ["--market", write_market(plimsoll, folder, day)] if day in QUOTED else ["--as-of", day]
    flags += ["--set", f"listed.F={80000 + 10 * day.day}"] if day <= date(2026, 3, 19) else []
    flags += ["--set", f"bond.LONG={75 + day.month}"] if day.weekday() == 4 else []
    plimsoll.json("clear", "--server", address, *flags)
    with Client(address) as client:
        books = client.reconcile()
        assert (books.as_of, books.unmatched) == (day, [])
        for asset in books.assets:
            assert abs(asset.clearing) < Decimal("0.001"), (day, asset)
            assert asset.codes + asset.outside + asset.clearing == 0, (day, asset)
        assert not any(limit.fault or limit.margin_call for limit in client.list_limits())
        return client.get_statement("A").lines


def key_rate_interest(shared, start, end):
    """The interest on 100 million, day by day, from the Bank of Russia's own table."""
    with open(shared / "exchange/key_rate.csv") as file:
        rates = {date.fromisoformat(row["date"]): row["key_rate"] for row in csv.DictReader(file)}
    days = [start + datetime.timedelta(n) for n in range((end - start).days)]
    return (
        sum(float(rates[max(known for known in rates if known <= day)]) for day in days) * 1e6 / 365
    )


def test_a_matched_book_reconciles_after_every_clearing(plimsoll, shared, tmp_path):
    market, lines = write_market(plimsoll, tmp_path, OPENING), []
    # The server is killed at the end of each month.
    for month in 1, 2, 3:
        with plimsoll.serve(market if month == 1 else None, "--data", tmp_path / "data") as served:
            if month == 1:
                with Client(served[0]) as client:
                    open_the_book(client)
            for day in DAYS:
                lines += clear(plimsoll, served[0], tmp_path, day) if day.month == month else []

    paid = collections.defaultdict(list)
    for line in lines:
        if line.kind != "variation_margin":
            paid[line.trade_id or line.instrument].append((line.date, line.amount))
    assert set(SWAPS) | set(PURCHASES) | {"LONG", "SHORT"} >= set(paid) >= {"fra", "sofr", "xccy"}
    interest = key_rate_interest(shared, START, date(2026, 3, 12))
    assert float(sum(amount for _, amount in paid["key"])) == pytest.approx(interest, abs=0.01)
    assert [day for day, _ in paid["sofr"]] == [date(2026, 2, 17), date(2026, 3, 16)]
    # A coupon is 7.3% of 1,000 for 182 days, which is 36.40 a bond.
    assert paid["LONG"] == [(date(2026, 2, 11), 36_400)]
    assert sorted(amount for _, amount in paid["SHORT"]) == [-1000, 36_400, 1_000_000]
    # A trade that has run its course has given all its variation margin back.
    for name in "key", "rusfar", "yuan", "fra", "euribor", "payment", "forward", "roll", "option":
        margin = [
            one.amount for one in lines if (one.trade_id, one.kind) == (name, "variation_margin")
        ]
        assert len(margin) > 5 and sum(margin) == 0, name
