"""The client. Each method makes the call of the same name in the proto files, which describe it."""

import datetime
from collections.abc import Callable, Generator, Iterable, Mapping
from typing import Any

from plimsoll import answers, risk
from plimsoll._codec import read
from plimsoll._connection import Connections, Path, Request
from plimsoll._market import CLEARING, UPDATE, change_market
from plimsoll._merging import distinct, merge_reconciliations, merge_stresses
from plimsoll._router import Router, unavailable
from plimsoll._watch import watch
from plimsoll.commands import Deal, Number, Trading
from plimsoll.errors import NoAnswer

_LONG_TIMEOUT = 1800.0  # Lists, stresses and changes of market get these seconds.


def _names(given: Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def _check_one_market(responses: list[Any]) -> None:
    if len({response.market_version for response in responses}) > 1:
        raise unavailable("the shards are on different markets")


class Client:
    """A thread-safe client of a server or a cluster. `address` may list several, with commas.

    A call that gets no answer within `timeout` seconds is sent again, for `retry_for` seconds. That
    is safe, since every change carries your `id` and is made once. A token or a TLS file that is
    not given comes from PLIMSOLL_TOKEN, PLIMSOLL_TLS_CA, PLIMSOLL_TLS_CERT or PLIMSOLL_TLS_KEY.
    """

    def __init__(
        self,
        address: str = "127.0.0.1:7460",
        *,
        token: str | None = None,
        tls_ca: Path | None = None,
        tls_cert: Path | None = None,
        tls_key: Path | None = None,
        timeout: float = 10.0,
        retry_for: float = 10.0,
    ) -> None:
        connections = Connections(token, (tls_ca, tls_cert, tls_key))
        self._router = Router(address, connections, timeout, retry_for)
        self._timeout = timeout

    def close(self) -> None:
        self._router.connections.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _call(self, name: str, timeout: float | None = None, /, **fields: Any) -> Any:
        """Sends a request with these fields to the shard of its account, and gives the response."""
        names = (fields.get("account") or "", fields.get("parent") or "")
        return self._router.to_home(Request(name, fields), timeout or self._timeout, *names)

    def _long_call(self, name: str, /, **fields: Any) -> Any:
        return self._call(name, _LONG_TIMEOUT, **fields)

    def _change_market(self, name: str, /, **page: Any) -> answers.MarketResult:
        return change_market(self._router, name, page, _LONG_TIMEOUT)

    # For a gateway.

    def check_order(self, account: str, deal: Deal) -> answers.Decision:
        response = self._call("GatewayService/CheckOrder", account=account, deal=deal)
        return read(response.decision, answers.Decision)

    def place_order(self, account: str, deal: Deal, *, id: str) -> answers.Decision:
        response = self._call("GatewayService/PlaceOrder", account=account, id=id, deal=deal)
        return read(response.decision, answers.Decision)

    def amend_order(
        self,
        account: str,
        order_id: str,
        *,
        id: str,
        notional: Number | None = None,
        price: Number | None = None,
    ) -> answers.Decision:
        response = self._call(
            "GatewayService/AmendOrder",
            account=account,
            id=id,
            order_id=order_id,
            notional=notional,
            price=price,
        )
        return read(response.decision, answers.Decision)

    def cancel_order(self, account: str, order_id: str, *, id: str) -> answers.CancelResult:
        response = self._call(
            "GatewayService/CancelOrder", account=account, id=id, order_id=order_id
        )
        return read(response, answers.CancelResult)

    def fill_order(
        self, account: str, order_id: str, notional: Number, *, id: str, price: Number | None = None
    ) -> answers.TradeResult:
        response = self._call(
            "GatewayService/FillOrder",
            account=account,
            id=id,
            order_id=order_id,
            notional=notional,
            price=price,
        )
        return read(response.result, answers.TradeResult)

    def book_trade(self, account: str, deal: Deal, *, id: str) -> answers.TradeResult:
        response = self._call("GatewayService/BookTrade", account=account, id=id, deal=deal)
        return read(response.result, answers.TradeResult)

    def cancel_trade(self, account: str, trade_id: str, *, id: str) -> answers.TradeEndResult:
        response = self._call(
            "GatewayService/CancelTrade", account=account, id=id, trade_id=trade_id
        )
        return read(response.result, answers.TradeEndResult)

    def terminate_trade(
        self, account: str, trade_id: str, *, id: str, payment: Number | None = None
    ) -> answers.TradeEndResult:
        response = self._call(
            "GatewayService/TerminateTrade",
            account=account,
            id=id,
            trade_id=trade_id,
            payment=payment,
        )
        return read(response.result, answers.TradeEndResult)

    # For members and a risk desk.

    def get_limit(self, account: str) -> answers.AccountLimit:
        return read(
            self._call("MemberService/GetLimit", account=account).limit, answers.AccountLimit
        )

    def list_limits(self) -> list[answers.AccountLimit]:
        shards = self._router.to_all(Request("MemberService/ListLimits", {}), _LONG_TIMEOUT)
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
                for one in _names(given)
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
        self, shifts: Mapping[str, str], account: str | None = None
    ) -> risk.StressResult:
        """Gives each code's loss under shifts such as {"fx.USD": "+15%", "curve.RUB": "-150bp"}.

        With an account, only that code is stressed.
        """
        if account:
            response = self._long_call("RiskService/RunStress", account=account, shifts=shifts)
            return read(response, risk.StressResult)
        request = Request("RiskService/RunStress", {"shifts": shifts})
        shards = self._router.to_all(request, _LONG_TIMEOUT, _check_one_market)
        return merge_stresses([read(shard, risk.StressResult) for shard in shards])

    def watch_limits(
        self,
        codes: Iterable[str] = (),
        *,
        warn_at: Iterable[Number] = (),
        alerts_only: bool = False,
        on_outage: Callable[[NoAnswer | None], object] | None = None,
    ) -> Generator[risk.LimitUpdate, None, None]:
        """Yields every limit as it stands, and then each change. After a break it does so anew.

        It raises NoAnswer once a break has lasted `retry_for`, unless `on_outage` is given. That
        function is called with the error when the server is lost, and with None once it is back.
        """
        return watch(self._router, _names(codes), list(warn_at), alerts_only, on_outage)

    # For the operator.

    def open_account(self, account: str) -> None:
        self._call("OperatorService/OpenAccount", account=account)

    def define_account(
        self,
        account: str,
        *,
        parent: str = "",
        allotment: Number | None = None,
        price_advantage: bool = False,
    ) -> None:
        self._call(
            "OperatorService/DefineAccount",
            account=account,
            parent=parent,
            allotment=allotment,
            price_advantage=price_advantage,
        )

    def move_collateral(
        self, account: str, asset: str, amount: Number, *, id: str
    ) -> answers.CollateralResult:
        response = self._call(
            "OperatorService/MoveCollateral", account=account, id=id, asset=asset, amount=amount
        )
        return read(response, answers.CollateralResult)

    def restrict_code(
        self, account: str, trading: Trading | None, *, id: str, cancel_orders: bool = False
    ) -> answers.RestrictionResult:
        response = self._call(
            "OperatorService/RestrictCode",
            account=account,
            id=id,
            trading=trading,
            cancel_orders=cancel_orders,
        )
        return read(response, answers.RestrictionResult)

    def update_market(
        self,
        values: Mapping[str, Number],
        *,
        id: str,
        dry_run: bool = False,
        force: bool = False,
        reset_values: bool = False,
    ) -> answers.MarketResult:
        """Sets today's values, as in {"fx.USD": "64.5"}. `plimsoll update` sends new files."""
        return self._change_market(
            UPDATE, id=id, values=values, dry_run=dry_run, force=force, reset_values=reset_values
        )

    def set_prices(self, values: Mapping[str, Number]) -> answers.PricesResult:
        """Sends one tick of a price feed. It needs no id, and a bad value is refused by itself."""
        request = Request("OperatorService/FeedPrices", {"values": values})
        page = self._router.to_home(request, _LONG_TIMEOUT, "")
        return answers.PricesResult(page.market_version, dict(page.refused), list(page.warnings))

    def run_clearing(
        self,
        as_of: datetime.date,
        values: Mapping[str, Number] | None = None,
        *,
        id: str = "",
        dry_run: bool = False,
        force: bool = False,
        reset_values: bool = False,
    ) -> answers.MarketResult:
        """Moves the book to the day `as_of`, and settles what fell due.

        The default id is that date. Afterwards `get_statement` gives each code's statement.
        """
        return self._change_market(
            CLEARING,
            id=id,
            as_of=as_of,
            values=values,
            dry_run=dry_run,
            force=force,
            reset_values=reset_values,
        )

    def reconcile(self) -> answers.Reconciliation:
        """Gives the house's accounts and the trades with no other side, over all the shards."""
        request = Request("OperatorService/Reconcile", {})
        shards = self._router.to_all(request, _LONG_TIMEOUT, _check_one_market)
        return merge_reconciliations([read(shard, answers.Reconciliation) for shard in shards])

    def get_status(self) -> answers.Status:
        """In a cluster, the counts are summed, and the market is the oldest that a shard is on."""
        shards = self._router.to_all(Request("OperatorService/GetStatus", {}), self._timeout)
        whole = min(shards, key=lambda shard: int(shard.market_version))
        for count in ("accounts", "trades", "open_orders"):
            setattr(whole, count, sum(getattr(shard, count) for shard in shards))
        whole.warnings[:] = distinct(shard.warnings for shard in shards)
        return read(whole, answers.Status)
