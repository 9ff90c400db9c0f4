"""The cap on the closed orders that a server without a data folder remembers."""

import itertools
import time

from plimsoll import Client, Deal

SMALL = Deal("fx_forward", "buy", "USD", 1, end="3M", price="par")


def test_an_order_is_forgotten_only_after_the_stated_number_more_have_closed(plimsoll):
    market, cap = plimsoll.sample / "market.toml", 20
    with (
        plimsoll.serve(market, "--keep-closed-orders", str(cap)) as (address, _),
        Client(address) as client,
    ):
        client.open_account("A")
        client.move_collateral("A", "RUB", 10**6, id="1")
        client.place_order("A", SMALL, id="open")
        client.place_order("A", SMALL, id="filled")
        client.fill_order("A", "filled", 1, id="fill")
        deadline = time.monotonic() + 60
        for closed in itertools.count():
            client.place_order("A", SMALL, id=str(closed))
            client.cancel_order("A", str(closed), id=str(closed))
            if not client.place_order("A", SMALL, id="0").repeated:
                break
            assert time.monotonic() < deadline
        assert closed >= cap
        assert client.place_order("A", SMALL, id="open").repeated

        for amended in itertools.count():
            client.amend_order("A", "open", notional=2 + amended % 2, id=f"a{amended}")
            if not client.amend_order("A", "open", notional=2, id="a0").repeated:
                break
            assert time.monotonic() < deadline
        assert client.move_collateral("A", "RUB", 10**6, id="1").repeated
        assert client.fill_order("A", "filled", 1, id="fill").repeated
