"""Joins the answers of several shards into the answer that a single server would give."""

import dataclasses
import decimal
from collections import defaultdict
from collections.abc import Iterable

from plimsoll import answers, risk
from plimsoll.commands import Deal

# The caller's own decimal context might round a sum.
_EXACT = decimal.Context(prec=60)

_Party = tuple[int, str]  # A party that may default is one of the kinds below, and a name.
_GROUP, _MEMBER, _CODE = range(3)


def _total(amounts: Iterable[decimal.Decimal]) -> decimal.Decimal:
    with decimal.localcontext(_EXACT):
        return sum(amounts, decimal.Decimal(0))


def distinct(lists: Iterable[Iterable[str]]) -> list[str]:
    return list(dict.fromkeys(line for lines in lists for line in lines))


def merge_order_pages(shards: list[answers.OrderPage], page_size: int) -> answers.OrderPage:
    def place(order: answers.OrderStatus) -> tuple[str, str, str]:
        return order.code, order.account, order.id  # Strings sort as their UTF-8 bytes do.

    orders = sorted((order for shard in shards for order in shard.orders), key=place)
    has_more = len(orders) > page_size or any(shard.next_page_token for shard in shards)
    del orders[page_size:]
    return answers.OrderPage(orders, "\n".join(place(orders[-1])) if has_more else "")


def _groups_of(codes: list[risk.StressedCode]) -> list[risk.StressedGroup]:
    """Groups the codes as GroupsOf in engine/inquiry/stress.cc does, the largest loss first.

    If a member's codes name different groups, those count as one, under the first name in order.
    """
    joined_to: dict[_Party, _Party] = {}  # Each party leads to a lesser one that it defaults with.

    def head_of(party: _Party) -> _Party:
        while party in joined_to:
            party = joined_to[party]
        return party

    for code in codes:
        if code.group:
            group, member = head_of((_GROUP, code.group)), head_of((_MEMBER, code.member))
            if group != member:
                joined_to[max(group, member)] = min(group, member)
    by_head = defaultdict(list)
    for code in sorted(codes, key=lambda code: code.account):
        head = head_of((_MEMBER, code.member)) if code.member else (_CODE, code.account)
        by_head[head].append(code)
    groups = [
        risk.StressedGroup(
            name, [code.account for code in own], _total(code.uncovered for code in own)
        )
        for (_, name), own in by_head.items()
    ]
    return sorted(groups, key=lambda group: (group.uncovered.copy_negate(), group.codes[0]))


def merge_stresses(shards: list[risk.StressResult]) -> risk.StressResult:
    if len(shards) == 1:
        return shards[0]
    codes = sorted(
        (code for shard in shards for code in shard.codes),
        key=lambda code: (_EXACT.subtract(code.value, code.loss), code.account),
    )
    groups = _groups_of(codes)
    return dataclasses.replace(
        shards[0],
        codes=codes,
        two_largest=_total(code.uncovered for code in codes[:2]),
        faulty=sorted(distinct(shard.faulty for shard in shards)),
        groups=groups,
        two_largest_groups=_total(group.uncovered for group in groups[:2]),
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
