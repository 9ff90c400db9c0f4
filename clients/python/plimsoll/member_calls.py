"""The client's methods for members and a risk desk. None of them changes anything."""

from collections.abc import Callable, Generator, Iterable, Mapping
from typing import Any

from plimsoll import answers, risk
from plimsoll._calls import LONG_TIMEOUT, Calls, check_one_market, names
from plimsoll._codec import read
from plimsoll._connection import Request
from plimsoll._merging import merge_stresses
from plimsoll._watch import watch
from plimsoll.commands import Deal, Number
from plimsoll.errors import NoAnswer


class MemberCalls(Calls):
    def get_limit(self, account: str) -> answers.AccountLimit:
        return read(
            self._call("MemberService/GetLimit", account=account).limit, answers.AccountLimit
        )

    def list_limits(self) -> list[answers.AccountLimit]:
        shards = self._router.to_all(Request("MemberService/ListLimits", {}), LONG_TIMEOUT)
        limits = [read(limit, answers.AccountLimit) for shard in shards for limit in shard.limits]
        return sorted(limits, key=lambda limit: limit.account)

    def list_positions(self, account: str) -> answers.Positions:
        return read(
            self._long_call("MemberService/ListPositions", account=account), answers.Positions
        )

    def get_order_margin(self, account: str, deal: Deal) -> answers.Decision:
        response = self._call("MemberService/GetOrderMargin", account=account, deal=deal)
        return read(response.decision, answers.Decision)

    def get_statement(self, account: str) -> answers.Statement:
        return read(
            self._long_call("MemberService/GetStatement", account=account).statement,
            answers.Statement,
        )

    def get_base_margins(self) -> list[answers.BaseMargin]:
        return [
            read(margin, answers.BaseMargin)
            for margin in self._long_call("MemberService/GetBaseMargins").instruments
        ]

    def list_calls(
        self, account: str = "", *, with_ended: bool = False
    ) -> list[answers.CallRecord]:
        """Gives the margin calls and cash calls at or below an account, or all, oldest first."""
        request = Request("MemberService/ListCalls", {"account": account, "with_ended": with_ended})
        if account:
            shards = [self._router.to_home(request, LONG_TIMEOUT, account)]
        else:
            shards = self._router.to_all(request, LONG_TIMEOUT)
        calls = [read(call, answers.CallRecord) for shard in shards for call in shard.calls]
        return sorted(calls, key=lambda call: (call.unix_micros, call.account, call.number))

    def explain_limit(
        self, account: str, *, scenarios: int = 10, holdings: int = 100
    ) -> risk.Explanation:
        response = self._long_call(
            "RiskService/ExplainLimit", account=account, scenarios=scenarios, holdings=holdings
        )
        for place in reversed(range(len(response.tails))):
            if not response.tails[place].HasField("measure"):
                response.tails[place - 1].worst.extend(response.tails.pop(place).worst)
        return read(response, risk.Explanation)

    def what_if(
        self,
        account: str | None,
        *,
        trades: Iterable[Deal | tuple[str, Deal]] = (),
        collateral: Mapping[str, Number] | None = None,
        cancel_orders: Iterable[str | tuple[str, str]] = (),
        cancel_trades: Iterable[str | tuple[str, str]] = (),
    ) -> risk.WhatIfResult:
        """Gives the limit before and after these changes, and changes nothing.

        With no account, they are tried on a code that holds nothing. A trade or a cancellation
        that belongs to a broker or a section is given as a pair, such as ("RETAIL", deal).
        """

        def entries(key: str, given: Iterable[Any]) -> list[dict[str, Any]]:
            return [
                {"account": one[0], key: one[1]} if isinstance(one, tuple) else {key: one}
                for one in names(given)
            ]

        response = self._call(
            "RiskService/WhatIf",
            account=account,
            order_cancellations=entries("id", cancel_orders),
            trade_cancellations=entries("id", cancel_trades),
            trades=entries("deal", trades),
            collateral=[
                {"asset": asset, "amount": amount} for asset, amount in (collateral or {}).items()
            ],
        )
        return read(response, risk.WhatIfResult)

    def find_largest_size(self, account: str, deal: Deal, *, step: Number = 1) -> risk.LargestSize:
        return read(
            self._call("RiskService/FindLargestSize", account=account, deal=deal, step=step),
            risk.LargestSize,
        )

    def run_stress(
        self,
        shifts: Mapping[str, str] | None = None,
        account: str | None = None,
        *,
        saved: str = "",
    ) -> risk.StressResult:
        """Gives each code's loss under shifts such as {"fx.USD": "+15%", "curve.RUB": "-150bp"}.

        With an account, only that code is stressed. `saved` names a stress in the market file,
        to whose shifts any that are given here are added.
        """
        fields = {"account": account, "shifts": shifts, "saved": saved}
        if account:
            return read(self._long_call("RiskService/RunStress", **fields), risk.StressResult)
        request = Request("RiskService/RunStress", fields)
        shards = self._router.to_all(request, LONG_TIMEOUT, check_one_market)
        return merge_stresses([read(shard, risk.StressResult) for shard in shards])

    def watch_limits(
        self,
        codes: Iterable[str] = (),
        *,
        warn_at: Iterable[Number] = (),
        alerts_only: bool = False,
        call_alerts: bool = False,
        on_outage: Callable[[NoAnswer | None], object] | None = None,
    ) -> Generator[risk.LimitUpdate, None, None]:
        """Yields every limit as it stands, and then each change. After a break it does so anew.

        With `alerts_only`, `call_alerts` also yields the updates with `calls` or `flagged_fills`.

        It raises NoAnswer once a break has lasted `retry_for`, unless `on_outage` is given. That
        function is called with the error when the server is lost, and with None once it is back.
        """
        return watch(self._router, names(codes), list(warn_at), alerts_only, call_alerts, on_outage)
