#!/usr/bin/env python3
"""Prints the euro example's history. It is a seeded random walk, and no real market's."""

import datetime
import random

LAST_DAY = datetime.date(2025, 6, 30)
DAYS = 505
HEADER = "date,USD,EUR 6M,EUR 2Y,EUR 10Y,USD 6M,USD 2Y"
LAST_VALUES = [0.85, 2.0, 2.1, 2.6, 4.2, 3.7]
DAILY_VOLATILITIES = [0.004, 0.02, 0.04, 0.05, 0.02, 0.05]


def main() -> None:
    source = random.Random(1999)

    def shock() -> float:
        # Only random() is promised to repeat across Python's versions. This has unit variance.
        return 2 * (source.random() + source.random() + source.random() - 1.5)

    days = (LAST_DAY - datetime.timedelta(back) for back in range(2 * DAYS))
    values = LAST_VALUES
    rows = []
    for day in [day for day in days if day.weekday() < 5][:DAYS]:
        rows.append(f"{day},{values[0]:.4f}," + ",".join(f"{rate:.2f}" for rate in values[1:]))
        common = shock()  # All rates share it, so that they move mostly together.
        shocks = [shock()] + [0.95 * common + 0.3 * shock() for _ in values[1:]]
        values = [v + size * e for v, size, e in zip(values, DAILY_VOLATILITIES, shocks)]
    print("# Synthetic history from random_walk.py. Not market data.")
    print(HEADER, *reversed(rows), sep="\n")


if __name__ == "__main__":
    main()
