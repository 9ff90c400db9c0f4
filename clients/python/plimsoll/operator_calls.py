"""The client's methods for the operator: accounts, collateral, interventions and the market."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any

from plimsoll import answers
from plimsoll._calls import LONG_TIMEOUT, Calls, check_one_market, names
from plimsoll._codec import read
from plimsoll._connection import Request
from plimsoll._market import CLEARING, UPDATE, change_market
from plimsoll._merging import distinct, merge_reconciliations
from plimsoll._transfers import hand_over
from plimsoll.commands import FutureListing, Number, OptionListing, Trading


class OperatorCalls(Calls):
    def _change_market(self, name: str, /, **page: Any) -> answers.MarketResult:
        return change_market(self._router, name, page, LONG_TIMEOUT)

    def _hand_over(self, name: str, /, **fields: Any) -> answers.TransferResult:
        return hand_over(self._router, name, fields, LONG_TIMEOUT)

    def open_account(self, account: str) -> None:
        self._call("OperatorService/OpenAccount", account=account)

    def define_account(
        self,
        account: str,
        *,
        parent: str = "",
        allotment: Number | None = None,
        price_advantage: bool | None = None,
        member: str | None = None,
        group: str | None = None,
    ) -> None:
        """For a code's `member` and `group`, None keeps the present one and "" clears it.

        Price advantage is off by default, but stays as it is if a member or a group is given.
        """
        self._call(
            "OperatorService/DefineAccount",
            account=account,
            parent=parent,
            allotment=allotment,
            price_advantage=price_advantage,
            member=member,
            group=group,
            keep_price_advantage=price_advantage is None and (member, group) != (None, None),
        )

    def close_account(self, account: str, *, id: str) -> answers.ClosureResult:
        response = self._call("OperatorService/CloseAccount", account=account, id=id)
        return read(response, answers.ClosureResult)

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

    def adjust_balances(
        self, account: str, amounts: Mapping[str, Number], *, id: str, reason: str
    ) -> answers.PostingResult:
        """Posts amounts such as {"EUR": -100_000}, whatever the code's limit or restriction."""
        response = self._call(
            "OperatorService/AdjustBalances", account=account, id=id, amounts=amounts, reason=reason
        )
        return read(response.result, answers.PostingResult)

    def correct_trade(
        self,
        account: str,
        trade_id: str,
        *,
        id: str,
        notional: Number | None = None,
        price: Number | None = None,
    ) -> answers.PostingResult:
        """Puts right a trade's size or price, and what it has paid. With neither, cancels it."""
        response = self._call(
            "OperatorService/CorrectTrade",
            account=account,
            id=id,
            trade_id=trade_id,
            notional=notional,
            price=price,
        )
        return read(response.result, answers.PostingResult)

    def transfer_holdings(
        self,
        account: str,
        to: str,
        *,
        id: str = "",
        all_trades: bool = False,
        trades: Iterable[str] = (),
        positions: Mapping[str, Number] | None = None,
        all_collateral: bool = False,
        collateral: Mapping[str, Number] | None = None,
        dry_run: bool = False,
        force: bool = False,
    ) -> answers.TransferResult:
        """Moves holdings to another account, on any shard. Only a dry run needs no id."""
        return self._hand_over(
            "OperatorService/TransferHoldings",
            account=account,
            id=id,
            to=to,
            all_trades=all_trades,
            trades=names(trades),
            positions=positions,
            all_collateral=all_collateral,
            collateral=collateral,
            dry_run=dry_run,
            force=force,
        )

    def close_out_positions(
        self,
        account: str,
        to: str = "",
        *,
        id: str = "",
        prices: Mapping[str, Number] | None = None,
        payments: Mapping[str, Number] | None = None,
        dry_run: bool = False,
        force: bool = False,
    ) -> answers.TransferResult:
        """Ends a suspended account's orders, trades and positions, and pays it what they are worth.

        `to` takes them over, and without it they leave the book. Only a dry run needs no id.
        """
        return self._hand_over(
            "OperatorService/CloseOutPositions",
            account=account,
            id=id,
            to=to,
            prices=prices,
            payments=payments,
            dry_run=dry_run,
            force=force,
        )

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

    def add_instruments(
        self,
        *,
        id: str,
        futures: Iterable[FutureListing] = (),
        options: Iterable[OptionListing] = (),
        dry_run: bool = False,
    ) -> answers.MarketResult:
        """Lists new futures and options in the running market."""
        return self._change_market(
            UPDATE, id=id, futures=list(futures), options=list(options), dry_run=dry_run
        )

    def set_prices(self, values: Mapping[str, Number]) -> answers.PricesResult:
        """Sends one tick of a price feed. It needs no id, and a bad value is refused by itself."""
        request = Request("OperatorService/FeedPrices", {"values": values})
        page = self._router.to_home(request, LONG_TIMEOUT, "")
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
        shards = self._router.to_all(request, LONG_TIMEOUT, check_one_market)
        return merge_reconciliations([read(shard, answers.Reconciliation) for shard in shards])

    def get_status(self) -> answers.Status:
        """In a cluster, the counts are summed, and the market is the oldest that a shard is on."""
        shards = self._router.to_all(Request("OperatorService/GetStatus", {}), self._timeout)
        whole = min(shards, key=lambda shard: int(shard.market_version))
        for count in ("accounts", "trades", "open_orders"):
            setattr(whole, count, sum(getattr(shard, count) for shard in shards))
        whole.warnings[:] = distinct(shard.warnings for shard in shards)
        return read(whole, answers.Status)
