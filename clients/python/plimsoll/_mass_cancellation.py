"""Cancels an instrument's or a session's orders on every shard.

A code that moves during a round of calls may be missed, so another round follows. That needs a new
id, such as "halt/2": under the first, a shard would repeat its answer and cancel nothing.
"""

from collections.abc import Mapping
from typing import Any

from plimsoll._connection import Request
from plimsoll._router import Layout, Router, unavailable
from plimsoll.answers import MassCancelResult
from plimsoll.errors import NoAnswer


class _Round:
    """One request, and each shard's response to it."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._request = Request("GatewayService/CancelOrders", fields)
        self._first_layout: Layout | None = None
        self.responses: dict[str, Any] = {}

    def finish(self, router: Router, timeout: float) -> bool:
        """Calls the shards that have not answered yet. Returns whether no code can be missed."""
        layout, failure = router.locate(), None
        self._first_layout = self._first_layout or layout
        for shard, address in layout.primaries.items():
            try:
                if shard not in self.responses:
                    self.responses[shard] = router.call_on(address, self._request, timeout)
            except NoAnswer as error:
                failure = error  # A lost shard must not keep the others' orders open.
        if failure:
            raise failure
        # If only some shards knew the id, an earlier call was cut short, and codes may have moved.
        was_cut_short = len({response.repeated for response in self.responses.values()}) > 1
        return not was_cut_short and not router.locate().has_moved_since(self._first_layout)


def cancel_on_every_shard(
    router: Router, fields: Mapping[str, Any], timeout: float
) -> MassCancelResult:
    rounds = [_Round(fields)]

    def attempt() -> None:
        if not rounds[-1].finish(router, timeout):
            rounds.append(_Round({**fields, "id": f"{fields['id']}/{len(rounds) + 1}"}))
            raise unavailable("a code is moving between shards; send it again under a new id")

    router.retry(attempt)
    responses = [response for one in rounds for response in one.responses.values()]
    return MassCancelResult(
        sum(response.cancelled_orders for response in responses),
        all(response.repeated for response in responses),
    )
