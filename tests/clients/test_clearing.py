"""Dry runs, controls and reconciling, from the command line and from Python."""

import datetime
from decimal import Decimal

import pytest

from plimsoll import BadRequest, CashCall, Client, Deal, PlannedCall, PriceMove

TUESDAY = datetime.date(2025, 7, 1)


@pytest.fixture
def server(plimsoll, tmp_path):
    with plimsoll.serve(plimsoll.sample / "market.toml", "--data", tmp_path / "data") as served:
        yield served[0]


def test_a_dry_run_changes_nothing_and_the_audit_records_force(plimsoll, server, tmp_path):
    at = ["--server", server]
    plimsoll.json("submit", *at, *plimsoll.book())
    before = plimsoll.json("status", *at, "--hash")
    slip = ["clear", *at, "--as-of", TUESDAY, "--set", "listed.USD-SEP=6500"]
    tried = plimsoll.run(*slip, "--dry-run")
    assert tried.returncode == 2 and "largest_move is 20%" in tried.stdout + tried.stderr
    assert "largest_move is 20%" in plimsoll.error(*slip)
    planned = plimsoll.json(*slip, "--dry-run", "--force", "--statements", tmp_path / "posted.csv")
    assert not (tmp_path / "posted.csv").exists()
    assert plimsoll.json("update", *at, "--set", "fx.USD=64", "--dry-run")["dry_run"]
    after = plimsoll.json("status", *at, "--hash")
    assert (after["state_hash"], after["sequence"]) == (before["state_hash"], before["sequence"])

    assert plimsoll.json(*slip, "--force")["accounts"] == planned["accounts"]
    audit = plimsoll.run("audit", *at).stdout
    assert "force=true" in audit and "USD-SEP moves from 65000 to 6500" in audit
    plimsoll.json("update", *at, "--reset-values", "--force")
    assert "65000" in plimsoll.run("base-margins", *at).stdout


def test_submit_says_that_a_trade_has_ended(plimsoll, server):
    plimsoll.json("submit", "--server", server, *plimsoll.book())
    with Client(server) as client:
        client.cancel_trade("STRETCHED", "short", id="c")
    again = ["submit", "--server", server, "--trades", plimsoll.sample / "trades.csv"]
    done = plimsoll.run(*again)
    (row,) = [line for line in done.stdout.splitlines() if line.split()[:1] == ["short"]]
    assert row.endswith("ended") and "the trade has ended" in done.stderr
    assert plimsoll.json(*again)["trades"]["short"]["ended"]


def test_a_day_from_python(server):
    forward = Deal("fx_forward", "buy", "USD", 1000, end="2025-06-30", price=60)
    with Client(server) as client:
        client.open_account("A")
        assert "nothing is left to pay" in client.book_trade("A", forward, id="paid").note.warning
        owed = Deal(**vars(forward) | {"unsettled_from": "0D"})
        assert client.book_trade("A", owed, id="owed").value == 2990

        with pytest.raises(BadRequest, match="largest_move"):
            client.run_clearing(TUESDAY, {"fx.USD": 90})
        plan = client.run_clearing(TUESDAY, {"fx.USD": 90}, dry_run=True).plan
        assert "largest_move" in plan.faults[0]
        assert plan.moves == [PriceMove("fx.USD", Decimal("62.99"), Decimal(90))]
        assert plan.calls == [PlannedCall("A", "RUB", Decimal(60000))]
        assert client.run_clearing(TUESDAY, {"fx.USD": 90}, force=True).forced
        assert [client.get_statement("A")] == plan.statements
        assert client.get_limit("A").cash_calls == [CashCall("RUB", Decimal(60000))]
        balances = [(one.asset, one.codes, one.clearing) for one in client.reconcile().assets]
        assert balances == [("RUB", -60000, 60000), ("USD", 1000, -1000)]
