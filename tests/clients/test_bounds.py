import csv

import pytest


@pytest.fixture
def market(plimsoll):
    return plimsoll.sample / "market.toml"


def test_a_server_and_its_file_give_the_same_margins_and_corridors(plimsoll, market):
    with plimsoll.serve(market) as (address, _):
        for command in (["base-margins"], ["corridors", "--days", 45]):
            served = plimsoll.json(*command, "--server", address)
            assert served == plimsoll.json(*command, "--market", market)


def test_widen_moves_the_limit_once_for_each_id(plimsoll, market):
    with plimsoll.serve(market) as (address, _):
        widen = ["widen", "--server", address, "USD-SEP", "down"]
        assert plimsoll.json(*widen, "--id", "one")["lower_limit"] == 62000
        assert plimsoll.json(*widen, "--id", "one")["repeated"]
        assert plimsoll.json(*widen, "--to", 61500)["settlement_price"] == 63500
        assert "is not below the lower limit" in plimsoll.error(*widen, "--to", 62000)


def test_a_shift_on_a_server_does_what_the_file_foretells(plimsoll, market):
    shift = "WHEAT:swap:down:180"
    foretold = plimsoll.json("corridors", "--market", market, "--shift", shift)
    with plimsoll.serve(market) as (address, _):
        assert plimsoll.json("corridors", "--server", address) != foretold
        assert (
            plimsoll.json("shift", "--server", address, "--apply", shift)["applied"]["size"] == 0.25
        )
        assert plimsoll.json("corridors", "--server", address) == foretold
        assert "is not proposed" in plimsoll.error("shift", "--server", address, "--dismiss", shift)
        assert plimsoll.json("shift", "--server", address, "--automatic", "wheat")["automatic"] == [
            "WHEAT"
        ]


@pytest.mark.parametrize(
    "flags, message",
    [
        (["--shift", "WHEAT:up:3"], "is not NAME:price|swap:up|down:DAYS"),
        (["--shift", "WHEAT:price:upp:3"], "expected one of: down, up"),
        (["--shift", "WHEAT:swap:up:4"], "key term after the first (30, 180)"),
        (["--shift", "OATS:price:up:3"], "no commodity 'OATS'"),
        (["--days", "1.5"], "whole number of days"),
    ],
)
def test_bad_corridor_flags(plimsoll, market, flags, message):
    assert message in plimsoll.error("corridors", "--market", market, *flags)


def test_a_statement_names_the_section_and_instrument_of_a_listed_line(plimsoll, market, tmp_path):
    with plimsoll.serve(market) as (address, _):
        book = [f"--{name}={plimsoll.sample / name}.csv" for name in ("accounts", "trades")]
        accounts = plimsoll.json("submit", "--server", address, *book)["accounts"]
        assert (accounts["CLIENT-1"]["level"], accounts["CLIENT-1"]["parent"]) == (
            "section",
            "RETAIL",
        )
        flags = [
            "--as-of",
            "2025-07-01",
            "--set",
            "listed.USD-SEP=65100",
            "--statements",
            tmp_path / "s.csv",
        ]
        plimsoll.json("clear", "--server", address, *flags)
    rows = list(csv.reader((tmp_path / "s.csv").open(encoding="utf-8-sig")))
    assert ["DEALER", "2025-07-01", "CLIENT-1/USD-SEP", "variation_margin", "RUB", "120000"] in rows
