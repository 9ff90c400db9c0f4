"""The examples of config/rouble on the market's own files."""

import math
import re

import pytest
from rouble import copy_for

DAYS = ["2026-02-02", "2026-03-02"]


def curves_of(plimsoll, name, day, folder):
    (folder / name).write_text(copy_for(plimsoll, name, day))
    return plimsoll.json("curves", "--market", folder / name)["curves"]


def gaps_of(built, published):
    """The gaps between continuous zero rates, in basis points, at the tenors that both have."""
    return {
        tenor: abs(10_000 * math.log1p(built["zero_rates"][tenor] / 100) - 100 * rate)
        for tenor, rate in published["zero_rates"].items()
        if tenor in built["zero_rates"]
    }


def documented_gaps(plimsoll):
    page = (plimsoll.root / "docs/rouble-market.md").read_text()
    rows = re.findall(r"^\| `([A-Z-]+)` \|.*\| ([\d.]+) \| ([\d.]+|-) \|$", page, re.MULTILINE)
    return {name: (short, long) for name, short, long in rows}


def test_curves_from_quotes_agree_with_the_published_ones(plimsoll, shared, tmp_path):
    worst = {}
    for day in DAYS:
        published = curves_of(plimsoll, "market.toml", day, tmp_path)
        built = curves_of(plimsoll, "from_quotes.toml", day, tmp_path)
        for curve in *built.values(), *published.values():
            assert all(abs(quote["error"]) < 1e-9 for quote in curve["quotes"].values())
        for name in built.keys() - {"EURIBOR"}:
            assert built[name]["quotes"] and not published[name]["quotes"]
            for tenor, gap in gaps_of(built[name], published[name]).items():
                key = name, tenor.endswith("Y")
                worst[key] = max(worst.get(key, 0), gap)

    for name in "RUB", "USD", "EUR":
        assert max(worst[name, False], worst[name, True]) < 0.1
    documented = documented_gaps(plimsoll)
    assert len(documented) == 16
    for (name, in_years), gap in worst.items():
        assert float(documented[name][in_years]) == pytest.approx(gap, rel=0.01, abs=0.01), name


def test_the_example_margins_its_orders(plimsoll, shared):
    folder = plimsoll.root / "config/rouble"
    market = ["--market", folder / "market.toml"]
    curves = plimsoll.json("curves", *market)["curves"].values()
    published = [curve for curve in curves if not curve["quotes"]]
    assert (len(published), sum(len(curve["zero_rates"]) for curve in published)) == (16, 230)

    book = ["--collateral", folder / "collateral.csv", "--orders", folder / "orders.csv"]
    answer = plimsoll.json("limit", *market, *book)
    assert [id for id, order in answer["orders"].items() if not order["accepted"]] == ["too-large"]
    # The bond has run 159 days of its period, and its haircut is 8%.
    bond = (789 + 85 * 159 / 365) * 0.92
    assert answer["accounts"]["BANK"]["value"] == pytest.approx(1e8 + 200_000 * bond, rel=1e-5)


def test_a_missing_download_is_named(plimsoll, tmp_path):
    text = copy_for(plimsoll, "market.toml", DAYS[1]).replace("/shared/", "/nowhere/")
    (tmp_path / "market.toml").write_text(text)
    error = plimsoll.error("curves", "--market", tmp_path / "market.toml")
    assert "fx.USD.file: 'usd_rub.xlsx' is neither beside this file nor in any" in error
    # The scenarios that name the unread curves are not faults of their own.
    assert all("is neither beside" in line for line in error.splitlines())
