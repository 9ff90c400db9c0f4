"""Sends an update or a clearing to every shard, and joins their answers."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from plimsoll import answers
from plimsoll._codec import read
from plimsoll._connection import Request
from plimsoll._merging import distinct
from plimsoll._router import Router
from plimsoll.errors import BadRequest

UPDATE = "OperatorService/UpdateMarket"
CLEARING = "OperatorService/RunClearing"


def _request(call: str, page: Mapping[str, Any]) -> Request:
    return Request(call, {"page": {**page, "last": True}})


def _read_statements(pages: list[Any]) -> list[answers.Statement]:
    """Joins the parts in which a long statement comes, and sorts the statements by account."""
    by_account: dict[str, answers.Statement] = {}
    for page in pages:
        if page.HasField("market"):
            continue
        part = read(page.statement, answers.Statement)
        whole = by_account.setdefault(part.limit.account, part)
        if whole is not part:
            whole.balances.extend(part.balances)
            whole.lines.extend(part.lines)
            whole.cancelled_orders.extend(part.cancelled_orders)
    return [by_account[account] for account in sorted(by_account)]


def _merge(markets: list[Any], statements: list[answers.Statement]) -> answers.MarketResult:
    """Joins the shards' results. They agree on the market, and each covers its own codes."""
    results = [read(market, answers.MarketResult) for market in markets]
    plans = [result.plan for result in results if result.plan]
    calls = sorted((call for plan in plans for call in plan.calls), key=lambda call: call.account)
    faults = distinct(plan.faults for plan in plans)
    return dataclasses.replace(
        results[-1],
        warnings=distinct(result.warnings for result in results),
        repeated=all(result.repeated for result in results),
        plan=answers.MarketPlan(plans[0].moves, calls, faults, statements) if plans else None,
    )


def _dry_run(router: Router, request: Request, timeout: float) -> answers.MarketResult:
    def attempt() -> answers.MarketResult:
        primaries = router.locate().primaries.values()
        pages = [page for at in primaries for page in router.pages_on(at, request, timeout)]
        markets = [page.market for page in pages if page.HasField("market")]
        return _merge(markets, _read_statements(pages))

    return router.retry(attempt)


def _find_faults_of_shards(router: Router, dry_run: Request, timeout: float) -> list[str]:
    """Tries the change on every shard as a dry run, and returns what would make it fail.

    A fault on one shard would otherwise leave the shards before it on the new market.
    """
    primaries = router.locate().primaries
    if len(primaries) == 1:
        return []
    faults, older = [], []
    for shard, address in primaries.items():
        try:
            faults.append(router.pages_on(address, dry_run, timeout)[0].market.plan.faults)
        except BadRequest as error:
            if "MarketPage: has field" not in str(error):
                raise
            older.append(shard)
    if 0 < len(older) < len(primaries):
        faults.append([f"shard {older[0]} runs an earlier release than the rest; upgrade it first"])
    return distinct(faults)


def change_market(
    router: Router, call: str, page: Mapping[str, Any], timeout: float
) -> answers.MarketResult:
    dry_run = _request(call, {**page, "dry_run": True})
    if page["dry_run"]:
        return _dry_run(router, dry_run, timeout)
    if call == CLEARING or page.get("reset_values"):
        faults = router.retry(lambda: _find_faults_of_shards(router, dry_run, timeout))
        if faults:
            raise BadRequest("FAILED_PRECONDITION", "\n".join(faults))
    return _merge(router.change_market(_request(call, page), timeout), [])
