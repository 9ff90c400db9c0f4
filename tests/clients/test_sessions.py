import csv
import decimal
import shutil

import pytest


@pytest.fixture
def served(plimsoll):
    """The address of a server that holds the sample book."""
    with plimsoll.serve(plimsoll.sample / "market.toml") as (address, _):
        tables = [f"--{name}={plimsoll.sample / name}.csv" for name in ("collateral", "trades")]
        plimsoll.json("submit", "--server", address, *tables)
        yield address


def test_an_update_changes_the_limits_and_a_bad_one_nothing(plimsoll, served, tmp_path):
    before = plimsoll.json("limit", "--server", served)["accounts"]["EXPORTER"]
    flags = ["update", "--server", served]
    assert "max_jump" in plimsoll.error(*flags, "--set", "fx.USD=6400")
    assert "did you mean 'fx.USD'" in plimsoll.error(*flags, "--set", "fx.UDS=64")
    assert "FACTOR=VALUE" in plimsoll.error(*flags, "--set", "64")
    assert plimsoll.json("limit", "--server", served)["accounts"]["EXPORTER"] == before

    assert (
        plimsoll.json(*flags, "--set", "fx.USD=64", "--set", "curve.RUB.1Y=7.2")["market_version"]
        == 2
    )
    after = plimsoll.json("limit", "--server", served)["accounts"]["EXPORTER"]
    assert after["market_version"] == 2 and after["value"] < before["value"]


def test_a_clearing_from_files_posts_once_and_its_statements_add_up(plimsoll, served, tmp_path):
    shutil.copytree(plimsoll.sample, tmp_path, dirs_exist_ok=True)
    market = (plimsoll.sample / "market.toml").read_text().replace("2025-06-30", "2025-07-01")
    (tmp_path / "next.toml").write_text(market)
    (tmp_path / "t.csv").write_text(
        "id,account,product,side,currency,notional,end\n=1+1,@A,payment,pay,USD,5,1D\n"
    )
    plimsoll.json("submit", "--server", served, "--trades", tmp_path / "t.csv")
    flags = ["clear", "--server", served, "--market", tmp_path / "next.toml"]

    first = plimsoll.json(*flags, "--statements", tmp_path / "s.csv")
    assert (first["as_of"], first["repeated"]) == ("2025-07-01", False)
    assert first["accounts"]["@A"]["margin_call"]
    assert "have no value after 2025-06-30" in first["warnings"][0]
    assert plimsoll.json(*flags) == first | {"repeated": True}
    assert "nothing changed" in plimsoll.run(*flags).stdout
    assert "values: differs" in plimsoll.error(*flags, "--set", "fx.USD=64")

    rest = {}
    rows = list(csv.DictReader((tmp_path / "s.csv").open(encoding="utf-8-sig")))
    for row in rows:
        amount = decimal.Decimal(row["amount"]) * (-1 if row["kind"] == "closing" else 1)
        rest[row["account"], row["asset"]] = rest.get((row["account"], row["asset"]), 0) + amount
    assert len(rest) > 5 and set(rest.values()) == {0}
    assert ["'@A", "2025-07-01", "'=1+1", "cash_flow", "USD", "-5"] in [
        list(r.values()) for r in rows
    ]
