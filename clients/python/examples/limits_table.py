"""Prints a server's codes as a pandas table, the tightest first.

usage: python3 limits_table.py [HOST:PORT]
"""

import dataclasses
import sys

import pandas

import plimsoll


def limits_table(client: plimsoll.Client) -> pandas.DataFrame:
    """A row for each account. The amounts stay Decimals, so their sums are exact."""
    columns = [field.name for field in dataclasses.fields(plimsoll.AccountLimit)]
    rows = [dataclasses.asdict(limit) for limit in client.list_limits()]
    return pandas.DataFrame(rows, columns=columns).set_index("account")


if __name__ == "__main__":
    with plimsoll.Client(*sys.argv[1:2]) as connected:
        table = limits_table(connected)
    codes = table[table["level"] == "code"].sort_values("limit")
    print(codes[["limit", "value", "listed_margin", "margin_call"]].to_string())
    print("All limits together:", codes["limit"].sum())
