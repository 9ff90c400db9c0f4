"""The client's methods for a trading gateway: orders and trades."""

from collections.abc import Generator, Iterable

from plimsoll import answers
from plimsoll._batches import Batch
from plimsoll._calls import LONG_TIMEOUT, Calls
from plimsoll._codec import read
from plimsoll._connection import Request
from plimsoll._mass_cancellation import cancel_on_every_shard
from plimsoll._merging import merge_order_pages
from plimsoll.commands import Command, Deal, Number, When
from plimsoll.errors import PlimsollError
from plimsoll.order_stream import OrderStream

_LARGEST_PAGE = 1000


class GatewayCalls(Calls):
    def check_order(self, account: str, deal: Deal) -> answers.Decision:
        response = self._call("GatewayService/CheckOrder", account=account, deal=deal)
        return read(response.decision, answers.Decision)

    def place_order(
        self,
        account: str,
        deal: Deal,
        *,
        id: str,
        good_until: When | None = None,
        session: str = "",
    ) -> answers.Decision:
        """`good_until` is the order's last day, so "0D" is for the day. By default it has none."""
        response = self._call(
            "GatewayService/PlaceOrder",
            account=account,
            id=id,
            deal=deal,
            good_until=good_until,
            session=session,
        )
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

    def cancel_orders(
        self, account: str = "", *, id: str, instrument: str = "", session: str = ""
    ) -> answers.MassCancelResult:
        """Cancels every open order that matches all the filters that are given, on every shard."""
        fields = {"account": account, "id": id, "instrument": instrument, "session": session}
        if not account:
            return cancel_on_every_shard(self._router, fields, self._timeout)
        return read(self._call("GatewayService/CancelOrders", **fields), answers.MassCancelResult)

    def get_order(self, account: str, order_id: str) -> answers.OrderStatus:
        """Raises BadRequest with the code "NOT_FOUND" if the order never came, or is forgotten."""
        response = self._call("GatewayService/GetOrder", account=account, order_id=order_id)
        return read(response.order, answers.OrderStatus)

    def list_orders(
        self,
        account: str = "",
        *,
        instrument: str = "",
        session: str = "",
        page_size: int = _LARGEST_PAGE,
        page_token: str = "",
    ) -> answers.OrderPage:
        """Gives one page of the open orders that match all the filters that are given."""
        fields = {
            "account": account,
            "instrument": instrument,
            "session": session,
            "page_size": page_size,
            "page_token": page_token,
        }
        if account:
            return read(self._long_call("GatewayService/ListOrders", **fields), answers.OrderPage)
        shards = self._router.to_all(Request("GatewayService/ListOrders", fields), LONG_TIMEOUT)
        pages = [read(shard, answers.OrderPage) for shard in shards]
        return merge_order_pages(pages, page_size or _LARGEST_PAGE)

    def open_orders(
        self,
        account: str = "",
        *,
        instrument: str = "",
        session: str = "",
        page_size: int = _LARGEST_PAGE,
    ) -> Generator[answers.OrderStatus, None, None]:
        """Yields the orders of every page. One that stays open meanwhile comes exactly once."""
        token = ""
        while True:
            page = self.list_orders(
                account,
                instrument=instrument,
                session=session,
                page_size=page_size,
                page_token=token,
            )
            yield from page.orders
            if not (token := page.next_page_token):
                return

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
        self,
        account: str,
        trade_id: str,
        *,
        id: str,
        payment: Number | None = None,
        notional: Number | None = None,
    ) -> answers.TradeEndResult:
        """With `notional`, only that part of the trade ends, and `payment` is for that part."""
        response = self._call(
            "GatewayService/TerminateTrade",
            account=account,
            id=id,
            trade_id=trade_id,
            payment=payment,
            notional=notional,
        )
        return read(response.result, answers.TradeEndResult)

    def execute_batch(self, commands: Iterable[Command]) -> list[answers.Outcome | PlimsollError]:
        """Runs any number of commands, and gives an answer or an error for each, in order.

        An error is returned and not raised, and it does not stop the other commands.
        """
        return Batch(self._router, self._timeout).run(commands)

    def order_stream(self, session: str = "", cancel_on_disconnect: bool = False) -> OrderStream:
        """Opens a stream of commands, whose orders belong to `session`. Use it in a `with`.

        With `cancel_on_disconnect`, the server cancels the session's open orders when its last
        such stream ends. That includes a clean close.
        """
        return OrderStream(self._router, session, cancel_on_disconnect)
