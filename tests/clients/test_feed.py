"""`plimsoll feed`, and ticks from Python."""

import time

import pytest

from plimsoll import BadRequest, Client

TICKS = "listed.USD-SEP=66000\n\nfx.USD=64, commodity.WHEAT=15200\nlisted.USD-SEP=65400\n"
LAST = ["--set=listed.USD-SEP=65400", "--set=fx.USD=64", "--set=commodity.WHEAT=15200"]


@pytest.fixture
def server(plimsoll):
    with plimsoll.serve(plimsoll.sample / "market.toml") as (address, _):
        plimsoll.json("submit", "--server", address, *plimsoll.book())
        yield ["--server", address]


def limits_of(plimsoll, server):
    """Without the market's version, which depends on how the ticks were folded."""
    accounts = plimsoll.json("limit", *server)["accounts"]
    return {name: account | {"market_version": 0} for name, account in accounts.items()}


@pytest.mark.parametrize("ticks", [TICKS, "\ufeff" + TICKS.replace("\n", "\r\n"), TICKS.strip()])
def test_a_feed_ends_in_the_limits_of_one_update(plimsoll, server, ticks):
    before = limits_of(plimsoll, server)
    assert "Ticks: 3. Refused values: 0." in plimsoll.run("feed", *server, input=ticks).stdout
    with plimsoll.serve(plimsoll.sample / "market.toml") as (twin, _):
        plimsoll.json("submit", "--server", twin, *plimsoll.book())
        plimsoll.json("update", "--server", twin, *LAST)
        assert limits_of(plimsoll, server) == limits_of(plimsoll, ["--server", twin]) != before


@pytest.mark.parametrize("bad", ["fx.USD", "=5", "fx.USD=64 fx.EUR=72", "fx.\xff=1"])
def test_a_line_that_cannot_be_read_is_named_and_those_before_it_stand(plimsoll, server, bad):
    ticks = f"listed.USD-SEP=65400\r\n\r\n{bad}\r\nfx.USD=64\r\n"
    assert "input, line 3" in plimsoll.error("feed", *server, input=ticks, encoding="latin-1")
    moves = plimsoll.json("update", *server, *LAST[:2], "--dry-run")["moves"]
    assert [move["name"] for move in moves] == ["fx.USD"]
    assert "has no tick" in plimsoll.error("feed", *server, input="\n")


def test_only_a_value_that_is_taken_makes_the_prices_new(server):
    with Client(server[1]) as client:
        time.sleep(1)
        assert list(client.set_prices({"listed.NONE": 1}).refused) == ["listed.NONE"]
        old = client.get_status().prices_age_milliseconds
        assert old >= 1000
        result = client.set_prices({"listed.NONE": 1, "listed.USD-SEP": 65400})
        assert (result.market_version, list(result.refused)) == (2, ["listed.NONE"])
        assert client.get_status().prices_age_milliseconds < old


def test_a_float_in_a_tick_is_refused_by_its_name(server):
    with Client(server[1]) as client, pytest.raises(BadRequest, match="values: fx.USD: must be"):
        client.set_prices({"listed.USD-SEP": 65400, "fx.USD": 64.1})
