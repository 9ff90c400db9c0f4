#!/usr/bin/env python3
"""Prints the sample market's history. It is synthetic: drawn from a seed, and no real market's."""

import datetime
import math
import random
from collections.abc import Iterator

SEED = 1876
LAST_DAY = datetime.date(2025, 6, 30)
DAYS = 2600
RUB_TENORS = {"3M": 0.25, "6M": 0.5, "1Y": 1, "2Y": 2, "3Y": 3, "5Y": 5, "7Y": 7, "10Y": 10}
USD_TENORS = {"3M": 0.25, "1Y": 1, "2Y": 2, "5Y": 5, "10Y": 10}


class Shocks:
    """Fat-tailed shocks of about unit size, whose volatility clusters."""

    def __init__(self, source: random.Random) -> None:
        self.source = source
        self.variance = 1.0

    def draw(self) -> float:
        # Only random() is promised to repeat across Python's versions. This is a unit Laplace.
        size = -math.log(1 - self.source.random()) / math.sqrt(2)
        shock = math.sqrt(self.variance) * math.copysign(size, self.source.random() - 0.5)
        self.variance = 0.02 + 0.07 * shock * shock + 0.91 * self.variance
        return shock


def weekdays() -> list[datetime.date]:
    days = (LAST_DAY - datetime.timedelta(back) for back in range(2 * DAYS))
    return [day for day in days if day.weekday() < 5][:DAYS][::-1]


def curve(level: float, slope: float, tenors: dict[str, float]) -> list[float]:
    return [level + slope * math.exp(-years / 2) for years in tenors.values()]


def lines() -> Iterator[str]:
    source = random.Random(SEED)
    rouble, euro, rub_level, rub_slope, usd_level, usd_slope = (Shocks(source) for _ in range(6))
    usd, cross = 75.0, 1.1
    rub, rub_tilt, dollar, dollar_tilt = 9.0, -0.5, 3.5, -0.5
    yield "# Synthetic history from make_history.py. Not market data."
    tenors = [f"RUB {name}" for name in RUB_TENORS] + [f"USD {name}" for name in USD_TENORS]
    yield ",".join(["date", "USD", "EUR", "RUB3M", *tenors])
    for day in weekdays():
        stress = rouble.draw()
        usd *= math.exp(0.008 * stress + 0.002 * math.log(75 / usd))
        cross *= math.exp(0.004 * euro.draw() + 0.002 * math.log(1.1 / cross))
        rub += 0.03 * stress + 0.06 * rub_level.draw() + 0.004 * (9 - rub)
        rub_tilt += 0.06 * rub_slope.draw() + 0.006 * (-0.5 - rub_tilt)
        dollar += 0.045 * usd_level.draw() + 0.004 * (3.5 - dollar)
        dollar_tilt += 0.03 * usd_slope.draw() + 0.006 * (-0.5 - dollar_tilt)
        rates = curve(rub, rub_tilt, RUB_TENORS) + curve(dollar, dollar_tilt, USD_TENORS)
        numbers = [usd, usd * cross, rates[0] - 0.1, *rates]
        yield ",".join([day.isoformat(), *(f"{number:.2f}" for number in numbers)])


if __name__ == "__main__":
    print(*lines(), sep="\n")
