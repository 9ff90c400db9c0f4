"""Trades on the sample market and moves it, until it is stopped. The members are made up.

usage: live_trading.py HOST:PORT [CODES]
"""

import collections
import itertools
import math
import random
import sys
import time
from decimal import Decimal

import plimsoll

ORDERS_A_SECOND = 40
SECONDS_BETWEEN_MARKETS = 8
MOST_TRADES = 12  # of one code, so that the book does not grow for ever
MOST_ORDERS = 3


class Floor:
    def __init__(self, client: plimsoll.Client, codes: int) -> None:
        self.client = client
        self.dice = random.Random(1876)
        self.ids = map(str, itertools.count())
        self.funds = {
            f"MEMBER-{i + 1:03}": round(10 ** self.dice.uniform(7, 9), -5) for i in range(codes)
        }
        self.orders: dict[
            str, collections.deque[tuple[str, plimsoll.Deal]]
        ] = collections.defaultdict(collections.deque)
        self.trades: dict[str, collections.deque[str]] = collections.defaultdict(collections.deque)
        self.dollar = 0.0  # the logarithm of its move since the start
        for code, funds in self.funds.items():
            client.open_account(code)
            client.move_collateral(code, "RUB", int(funds), id="opening")
            for _ in range(3):
                self.order(code)

    def deal(self, code: str) -> plimsoll.Deal:
        """Makes a random deal whose margin is about 3% to 30% of the code's funds."""
        margin = self.funds[code] * self.dice.uniform(0.03, 0.3)
        buys = self.dice.random() < 0.5
        kind = self.dice.random()
        if kind < 0.5:
            return plimsoll.Deal(
                "fx_forward",
                "buy" if buys else "sell",
                "USD",
                1000 * math.ceil(margin / 4500),
                end=self.dice.choice(["1M", "3M", "6M"]),
                price="par",
            )
        if kind < 0.8:
            return plimsoll.Deal(
                "irs",
                "pay" if buys else "receive",
                "RUB",
                10**6 * math.ceil(margin / 30_000),
                start="1W",
                end=self.dice.choice(["2Y", "5Y"]),
                rate="par",
                index="RUB3M",
            )
        instrument = self.dice.choice(["USD-SEP", "USD-DEC", "USD-SEP-C66000", "USD-SEP-P63000"])
        return plimsoll.Deal(
            "listed",
            "buy" if buys else "sell",
            instrument=instrument,
            quantity=math.ceil(margin / 8000),
        )

    def order(self, code: str) -> None:
        order_id, deal = next(self.ids), self.deal(code)
        orders, trades = self.orders[code], self.trades[code]
        accepted = self.client.place_order(code, deal, id=order_id).accepted
        if accepted:
            orders.append((order_id, deal))
        if len(orders) > (self.dice.randrange(MOST_ORDERS) if accepted else 0):
            oldest, terms = orders.popleft()
            if self.dice.random() < 0.3:
                self.client.cancel_order(code, oldest, id=next(self.ids))
            else:
                trades.append(next(self.ids))
                self.client.fill_order(
                    code, oldest, terms.notional or terms.quantity or 0, id=trades[-1]
                )
        if len(trades) > (MOST_TRADES if accepted else 3):
            self.client.terminate_trade(code, trades.popleft(), id=next(self.ids))

    def move_market(self) -> None:
        self.dollar = 0.9 * self.dollar + self.dice.gauss(0, 0.006)
        move = math.exp(self.dollar)
        values = {
            "fx.USD": 62.99 * move,
            "listed.USD-SEP": 65_000 * move,
            "listed.USD-DEC": 66_000 * move,
        }
        self.client.update_market(
            {name: Decimal(f"{value:.5g}") for name, value in values.items()}, id=next(self.ids)
        )

    def run(self) -> None:
        codes = list(self.funds)
        for step in itertools.count(1):
            self.order(self.dice.choice(codes))
            if step % (ORDERS_A_SECOND * SECONDS_BETWEEN_MARKETS) == 0:
                self.move_market()
            time.sleep(1 / ORDERS_A_SECOND)


if __name__ == "__main__":
    try:
        with plimsoll.Client(sys.argv[1], retry_for=1) as connected:
            Floor(connected, int(sys.argv[2]) if len(sys.argv) > 2 else 200).run()
    except KeyboardInterrupt:
        pass
