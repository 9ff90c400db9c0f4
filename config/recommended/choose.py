#!/usr/bin/env python3
"""Repeats the choice of the recommended settings, on data up to the end of 2018 only.

It backtests 48 candidates on 2014-2018. A candidate qualifies if, on each portfolio, at most 0.72%
of days are exceptions (one standard error under 1%) and the margin's peak-to-trough ratio is at
most half that of the plain settings. The qualifying candidate with the least mean margin wins.
"""

import dataclasses
import itertools
import json
import pathlib
import statistics
import subprocess
import tempfile
from typing import Any

HERE = pathlib.Path(__file__).resolve().parent
PLIMSOLL = HERE.parent.parent / "build/bin/plimsoll"
LAST_DAY = "2018-12-31"
MOST_EXCEPTIONS = 0.0072

Figures = dict[str, dict[str, Any]]


@dataclasses.dataclass(frozen=True)
class Candidate:
    model: str = "ewma"
    measure: str = "var"
    stress: bool = False
    floor_window: int = 0
    cap_percent: int = 0  # The daily volatility cap on currencies. Rates get a tenth of it.

    def toml(self) -> str:
        common = f'horizon = 2\nmeasure = "{self.measure}"\nconfidence = 0.99\n'
        text = f"[historical]\nscenarios = 1250\n{common}"
        if self.stress:
            text += "stress = [[2008-09-01, 2009-03-31]]\n"
        text += f"[fhs]\nscenarios = 2000\nwindow = 1000\nseed = 20211119\n{common}"
        text += f'model = "{self.model}"\nlambda = 0.97\ndistribution = "student"\n'
        text += f"floor_window = {self.floor_window}\n"
        if self.cap_percent:
            text += f"factor.fx.max_volatility = {self.cap_percent / 100}\n"
            text += f"factor.curve.max_volatility = {self.cap_percent / 1000}\n"
        return text


PLAIN = Candidate().toml() + (
    '[fhs.factor."fx.USD"]\nmodel = "garch"\n'
    "parameters = { omega = 6e-7, alpha = [0.09], beta = [0.9] }\n"
)


def backtest(settings: str) -> Figures:
    history = (HERE / "market.toml").read_text().split("\n[historical]")[0]
    history = history.replace("as_of = 2022-11-18", f"as_of = {LAST_DAY}")
    with tempfile.NamedTemporaryFile("w", suffix=".toml") as market:
        market.write(history.replace('"../', f'"{HERE}/../') + "\n" + settings)
        market.flush()
        command = [str(PLIMSOLL), "backtest", "--market", market.name, "--json", "--refit", "20"]
        command += ["--trades", str(HERE / "portfolios.csv")]
        command += ["--from", "2014-01-01", "--to", LAST_DAY]
        answer = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return {name: sets["combined"] for name, sets in answer["accounts"].items()}


def main() -> None:
    plain = backtest(PLAIN)
    costs: dict[Candidate, float] = {}
    grid = itertools.product(["ewma", "garch"], ["var", "es"], [False, True], [0, 2500], [0, 2, 3])
    for candidate in itertools.starmap(Candidate, grid):
        found = backtest(candidate.toml())
        rate = max(one["exceptions"] / one["days"] for one in found.values())
        swing = max(found[name]["peak_to_trough"] / plain[name]["peak_to_trough"] for name in plain)
        cost = statistics.mean(found[n]["mean_margin"] / plain[n]["mean_margin"] for n in plain)
        print(f"{candidate}: exceptions {rate:.2%}, swing x{swing:.2f}, margin x{cost:.2f}")
        if rate <= MOST_EXCEPTIONS and swing <= 0.5:
            costs[candidate] = cost
    print("Chosen:", min(costs, key=costs.__getitem__, default=None))


if __name__ == "__main__":
    main()
