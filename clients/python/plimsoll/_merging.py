"""Joins the answers of several shards into the answer that a single server would give."""

import dataclasses
import decimal
from collections import defaultdict
from collections.abc import Iterable

from plimsoll import answers, risk
from plimsoll.commands import Deal

# The caller's own decimal context might round a sum.
_EXACT = decimal.Context(prec=60)


def _total(amounts: Iterable[decimal.Decimal]) -> decimal.Decimal:
    with decimal.localcontext(_EXACT):
        return sum(amounts, decimal.Decimal(0))


def distinct(lists: Iterable[Iterable[str]]) -> list[str]:
    return list(dict.fromkeys(line for lines in lists for line in lines))


def merge_stresses(shards: list[risk.StressResult]) -> risk.StressResult:
    if len(shards) == 1:
        return shards[0]
    codes = sorted(
        (code for shard in shards for code in shard.codes),
        key=lambda code: (_EXACT.subtract(code.value, code.loss), code.account),
    )
    return dataclasses.replace(
        shards[0],
        codes=codes,
        two_largest=_total(code.uncovered for code in codes[:2]),
        faulty=sorted(distinct(shard.faulty for shard in shards)),
    )


def _sum_balances(shards: list[answers.Reconciliation]) -> list[answers.AssetBalances]:
    by_asset = defaultdict(list)
    for shard in shards:
        for balances in shard.assets:
            by_asset[balances.asset].append(dataclasses.astuple(balances)[1:])
    return [
        answers.AssetBalances(asset, *map(_total, zip(*rows, strict=True)))
        for asset, rows in sorted(by_asset.items())
    ]


def _net_unmatched(shards: list[answers.Reconciliation]) -> list[answers.UnmatchedTrades]:
    by_terms: dict[Deal, list[answers.UnmatchedTrades]] = defaultdict(list)
    for shard in shards:
        for unmatched in shard.unmatched:
            by_terms[unmatched.terms].append(unmatched)
    left = []
    for parts in by_terms.values():
        if net := _total(part.net for part in parts):
            largest = (max if net > 0 else min)(parts, key=lambda part: part.net)
            left.append(dataclasses.replace(largest, net=net))
    return left


def merge_reconciliations(shards: list[answers.Reconciliation]) -> answers.Reconciliation:
    return dataclasses.replace(
        shards[0], assets=_sum_balances(shards), unmatched=_net_unmatched(shards)
    )
