"""The worked examples of the reference pages. Each test is named after its page.

The expected figures are the pages' own, so change a page and its test together.
"""

import datetime
import re

import pytest

MARKET = """
as_of = 2026-03-02
base_currency = "USD"
dates = "fx.EUR"
currency.USD = { discount = "USD", overdraft_rate = 7.3 }
currency.EUR.discount = "EUR"
curve.USD.values = { 1Y = 0 }
curve.EUR.values = { 1Y = 0 }
fx.EUR = { file = "euro.csv", value = 1.25 }
historical = { scenarios = 10, horizon = 1, measure = "es", confidence = 0.75 }
hypothetical.scenario = { rise = { fx = "+3%" }, fall = { fx = "-3%" } }
event.currency.EUR = { up = "+1%", down = "-1%" }

[[concentration]]
factor = "fx.EUR"
levels = [{ above = 600e3, rate = 0.01 }, { above = 900e3, rate = 0.02 }]

[grid]
price_points = 5
futures = "futures.csv"
options = "options.csv"
spreads = [["IDX-JUN", "IDX-SEP"]]
short_option_minimum = 5
"""
FUTURES = """instrument,underlying,expiry,settlement_price,limit,tick,tick_value,min_margin
IDX-JUN,IDX,2026-06-19,5000,200,1,10,8
IDX-SEP,IDX,2026-09-18,5050,250,1,10,8
"""
OPTIONS = """instrument,future,type,strike,expiry,style,volatility
C9000,IDX-JUN,call,9000,2026-06-19,margined,10
"""
EURO_CHANGES_IN_PERCENT = [1, -4, 2, 0, -3, 3, -1, 1, -2, 2]


def toml_of(plimsoll, page):
    """The first TOML block of a page."""
    return re.search(r"```toml\n(.*?)```", (plimsoll.root / "docs" / page).read_text(), re.S)[1]


class Example:
    """The example market of docs/method.md, with the futures and the corn of the other pages."""

    def __init__(self, plimsoll, folder):
        self.plimsoll, self.folder = plimsoll, folder
        self.market = folder / "market.toml"
        self.market.write_text(MARKET + toml_of(plimsoll, "commodities.md"))
        (folder / "futures.csv").write_text(FUTURES)
        (folder / "options.csv").write_text(OPTIONS)
        rate, rows = 1.25, ["date,EUR"]
        for days, change in enumerate([0, *EURO_CHANGES_IN_PERCENT]):
            rate *= 1 + change / 100
            rows.append(f"{datetime.date(2026, 2, 20) + datetime.timedelta(days)},{rate}")
        (folder / "euro.csv").write_text("\n".join(rows))

    def edit(self, old, new):
        assert old in self.market.read_text()
        self.market.write_text(self.market.read_text().replace(old, new))

    def flags(self, **tables):
        """Writes the tables. Rows get the ids 0, 1 and so on, and belong to ALPHA by default."""
        flags = []
        for name, rows in tables.items():
            if name != "accounts":
                rows = [{"id": i, "account": "ALPHA"} | row for i, row in enumerate(rows)]
            columns = list({column: None for row in rows for column in row})
            lines = [columns, *([str(row.get(column, "")) for column in columns] for row in rows)]
            (self.folder / f"{name}.csv").write_text("\n".join(map(",".join, lines)))
            flags.append(f"--{name}={self.folder / name}.csv")
        return flags

    def ask(self, *command, **tables):
        return self.plimsoll.json(*command, "--market", self.market, *self.flags(**tables))

    def figures(self, account="ALPHA", **tables):
        return self.ask("limit", **tables)["accounts"][account]


@pytest.fixture
def example(plimsoll, tmp_path):
    return Example(plimsoll, tmp_path)


@pytest.fixture
def served(plimsoll, example):
    """Runs a command on a server of the example market."""
    with plimsoll.serve(example.market) as (address, _):
        yield lambda *command, **tables: plimsoll.json(
            *command, "--server", address, *example.flags(**tables)
        )


def cash(amount, asset="USD"):
    return {"asset": asset, "amount": amount}


def euros(side, notional, price):
    terms = {"side": side, "notional": notional, "price": price}
    return {"product": "fx_forward", "currency": "EUR", "end": "3M"} | terms


def listed(side, quantity, instrument="IDX-JUN", **more):
    return {
        "product": "listed",
        "side": side,
        "quantity": quantity,
        "instrument": instrument,
    } | more


def corn(side, quantity, end, price):
    terms = {"side": side, "quantity": quantity, "end": end, "price": price}
    return {"product": "commodity_forward", "instrument": "CORN"} | terms


def alpha(dollars=100_000):
    return {"collateral": [cash(dollars)], "trades": [euros("buy", 1_000_000, 1.24)]}


def pick(answer, keys):
    return [answer[key] for key in keys.split()]


def lines(clearing):
    return [pick(line, "kind asset amount") for line in clearing["accounts"]["ALPHA"]["lines"]]


def test_method_limit(example):
    parts = "value historical hypothetical event concentration limit"
    assert pick(example.figures(**alpha()), parts) == [110000, 70000, 72500, 12500, 6000, 51500]
    assert example.figures(collateral=[cash(80_000, "EUR")])["limit"] == 95_800


@pytest.mark.parametrize("measure, loss", [("var", 25_000), ("es", 40_000), ("worst", 50_000)])
def test_method_measures(example, measure, loss):
    example.edit('"es"', f'"{measure}"')
    assert example.figures(**alpha())["historical"] == 110_000 - loss


def test_method_event_basis(example):
    example.edit("dates =", 'event_basis = "since_clearing"\ndates =')
    assert example.figures(**alpha())["event"] == 2_500


def test_method_pricing(example):
    def value(notional, end, **more):
        payment = {"product": "payment", "side": "receive", "currency": "USD"}
        trade = payment | {"notional": notional, "end": end} | more
        return example.ask("limit", trades=[trade])["trades"]["0"]["value"]

    def days(start, end, day_count="ACT/360"):
        return value(36_000, end, start=start, rate=1, day_count=day_count)

    assert days("2026-05-01", "2026-05-31") == 28
    assert days("2026-05-29", "1D") == 3
    assert days("2026-07-15", "2026-08-31", "30E/360") == 45
    assert days("2026-07-15", "2026-08-31", "30/360") == 46
    example.edit("curve.USD.values = { 1Y = 0 }", "curve.USD.values = { 1Y = 5 }")
    assert value(1_050_000, "1Y") == 1_000_000


def test_method_orders(example):
    def decide(dollars, *orders):
        return list(example.ask("limit", **alpha(dollars), orders=orders)["orders"].values())

    (more,) = decide(100_000, euros("buy", 400_000, 1.24))
    figures = "reason limit_after reserved limit_if_filled standalone"
    assert pick(more, figures) == ["within_limit", 18_500, 33_000, 22_500, 17_000]
    (large,) = decide(100_000, euros("buy", 1_000_000, 1.25))
    assert pick(large, "reason limit_after") == ["insufficient_limit", -31_000]

    (hedge,) = decide(40_000, euros("sell", 400_000, 1.25))
    assert pick(hedge, "reason limit_after") == ["no_worse", -8_500]
    first, second = decide(40_000, *[euros("sell", 400_000, 1.249)] * 2)
    assert pick(first, "reason limit_after limit_if_filled") == ["trade_out", -8_900, 18_100]
    assert pick(second, "reason limit_after") == ["trade_out_order_open", -9_300]


def test_configuration_smallest_market(example, plimsoll):
    example.market.write_text(toml_of(plimsoll, "configuration.md"))
    assert example.figures(collateral=[cash(80_000, "EUR")])["limit"] == 97_000


def test_listed_margin(example):
    def margin(*trades, **tables):
        return pick(example.figures(trades=trades, **tables), "listed_margin listed_cash")

    assert margin(listed("buy", 10)) == [40_000, 0]
    assert margin(listed("sell", 1, "C9000")) == [200, 0]
    assert margin(listed("buy", 10, price=5020)) == [40_000, -2_000]
    assert margin(listed("buy", 10, price=4980)) == [40_000, 0]

    spread = listed("buy", 10), listed("sell", 10, "IDX-SEP")
    assert margin(*spread) == [50_000, 0]
    example.edit('spreads = [["IDX-JUN", "IDX-SEP"]]', "")
    assert margin(*spread) == [90_000, 0]

    def tree(second_broker):
        parents = {"ALPHA": "", "B1": "ALPHA", "B2": "ALPHA", "S1": "B1", "S2": second_broker}
        return [{"account": name, "parent": parent} for name, parent in parents.items()]

    opposite = listed("buy", 10, account="S1"), listed("sell", 10, account="S2")
    assert margin(*opposite, accounts=tree("B1")) == [40_000, 0]
    assert margin(*opposite, accounts=tree("B2")) == [80_000, 0]
    favoured = tree("B1")
    favoured[3]["price_advantage"] = "yes"
    assert margin(listed("buy", 10, account="S1", price=4980), accounts=favoured) == [38_000, 0]


@pytest.mark.parametrize(
    "allotment, order, reason",
    [
        (50_000, listed("buy", 2), "within_limit"),
        (50_000, listed("buy", 3), "insufficient_allotment"),
        (50_000, listed("buy", 1, price=5201), "outside_price_limits"),
        (30_000, listed("sell", 10), "closing"),
    ],
)
def test_listed_orders(example, allotment, order, reason):
    answer = example.ask(
        "limit",
        accounts=[
            {"account": "ALPHA"},
            {"account": "B", "parent": "ALPHA"},
            {"account": "S", "parent": "B", "allotment": allotment},
        ],
        collateral=[cash(100_000)],
        trades=[listed("buy", 10, account="S")],
        orders=[order | {"account": "S"}],
    )
    assert answer["orders"]["0"]["reason"] == reason


def test_listed_widening(served):
    def future():
        found = served("base-margins")["instruments"]["IDX-JUN"]
        return pick(found, "settlement_price lower_limit upper_limit buy sell")

    assert future() == [5000, 4800, 5200, 4000, 4000]
    served("widen", "IDX-JUN", "up")
    assert future() == [5000, 4800, 5300, 4000, 5000]
    served("widen", "IDX-JUN", "up")
    assert future() == [5200, 4800, 5400, 6000, 4000]


def test_listed_clearing(served):
    served("submit", trades=[listed("buy", 10, price=5020)])
    cleared = served("clear", "--as-of=2026-03-03", "--set=listed.IDX-JUN=5100")
    assert lines(cleared) == [["variation_margin", "USD", 8_000]]
    assert served("base-margins")["instruments"]["IDX-JUN"]["upper_limit"] == 5100 + 204


def test_commodities_corridors(example):
    def corridors(*flags):
        return example.ask("corridors", *flags)["commodities"]["CORN"]

    opening = corridors()
    assert opening["market"][0] == [180, 220]
    assert opening["terms"]["73"]["interest"][0] == [3, 7]
    assert opening["terms"]["73"]["corridor"] == [191.6, 212.4]
    assert opening["swaps"]["73/146"] == {"corridor": [6, 8], "corridor_money": [2.424, 3.232]}
    shifted = corridors("--shift=CORN:price:up:73")
    assert shifted["terms"]["73"]["corridor"] == [191.6, 217.6]
    assert shifted["market"][0] == [180, 225.2]
    shifted = corridors("--shift=CORN:swap:up:146")
    assert shifted["terms"]["146"]["interest"][0] == [4, 8.5]
    assert shifted["swaps"]["73/146"]["corridor"] == [6, 8.25]


def test_commodities_margin(example):
    figures = example.figures(trades=[corn("buy", 1500, "73D", 201)])
    assert pick(figures, "commodity_value commodity_margin") == [1_500, 36_400]


def test_commodities_delivery(served):
    served("submit", collateral=[cash(60, "CORN")], trades=[corn("sell", 100, "1D", 200)])
    assert sorted(lines(served("clear", "--as-of=2026-03-03"))) == [
        ["delivery", "CORN", -100],
        ["delivery", "USD", 20_000],
        ["penalty", "USD", -4],
    ]


def test_clearing_and_money(served):
    served("submit", **alpha())
    first = served("clear", "--as-of=2026-03-03", "--set=fx.EUR=1.26")
    assert lines(first) == [["variation_margin", "USD", 20_000]]
    dollars = served("reconcile")["assets"]["USD"]
    assert pick(dollars, "codes outside clearing total") == [120_000, -100_000, -20_000, 0]
    second = served("clear", "--as-of=2026-03-04", "--set=fx.EUR=1.23")
    assert lines(second) == [["variation_margin", "USD", -30_000]]


def test_money_cash_call(served):
    served("submit", collateral=[cash(200_000, "EUR")], trades=[euros("buy", 1_000_000, 1.35)])
    assert lines(served("clear", "--as-of=2026-03-06")) == [["variation_margin", "USD", -100_000]]
    assert lines(served("clear", "--as-of=2026-03-09")) == [["interest", "USD", -60]]


def test_inquiries(example):
    trade, _ = example.ask("explain", "ALPHA", **alpha())["contributions"]
    columns = "value risk event concentration total"
    assert pick(trade, columns) == [10_000, -40_000, 12_500, 6_000, -48_500]

    forward = "product=fx_forward,currency=EUR,end=3M,price=par"
    basket = [f"--trade={forward},side=sell,notional=400000", "--move=USD=-60000"]
    assert example.ask("what-if", "ALPHA", *basket, **alpha())["after"]["limit"] == 18_500
    order = [f"--order={forward},side=buy", "--step=1000"]
    assert example.ask("largest-size", "ALPHA", *order, **alpha())["size"] == 624_000
    (code,) = example.ask("stress", "--shift=fx=-10%", **alpha())["codes"]
    assert pick(code, "loss uncovered") == [125_000, 15_000]


def test_curves(plimsoll, tmp_path):
    (tmp_path / "m.toml").write_text(toml_of(plimsoll, "curves.md"))
    curves = plimsoll.json("curves", "--market", tmp_path / "m.toml")["curves"]
    implied = [quote["implied"] for curve in curves.values() for quote in curve["quotes"].values()]
    assert implied == pytest.approx([2.0, 2.2, 2.1, 2.25, 2.45])


def test_bonds(plimsoll, tmp_path):
    page = (plimsoll.root / "docs/bonds.md").read_text()
    (tmp_path / "bonds.csv").write_text("\n".join(re.findall(r"^    (\S+,\S+)$", page, re.M)))
    (tmp_path / "m.toml").write_text(
        'as_of = 2026-03-02\nbase_currency = "RUB"\nbonds.file = "bonds.csv"\n'
        'currency.RUB.discount = "RUB"\ncurve.RUB.values = { 1Y = 14 }\n'
    )
    bond = plimsoll.json("bonds", "--market", tmp_path / "m.toml")["bonds"]["GOV-31"]
    assert pick(bond, "accrued value") == pytest.approx([37.02, 759.94], abs=0.005)
