"""Sends a transfer or a close-out, whose two accounts may be on different shards.

For a real one, the sender's shard moves the sender's code to the receiver's and answers
UNAVAILABLE, so the ordinary retry finishes it. A dry run moves nothing, and takes a call to each.
"""

import dataclasses
from collections.abc import Mapping
from typing import Any

from plimsoll._codec import read
from plimsoll._connection import Request
from plimsoll._router import Router
from plimsoll.answers import TransferResult


def hand_over(
    router: Router, call: str, fields: Mapping[str, Any], timeout: float
) -> TransferResult:
    request = Request(call, fields)

    # A retry repeats both halves, since the holdings are valued in one version of the market.
    def attempt() -> TransferResult:
        sent = router.try_home(request, timeout, fields["account"])
        result = read(sent.result, TransferResult)
        if not sent.holdings:
            return result
        receipt = Request(
            "ClusterService/TryReceipt",
            {"account": fields["to"], "holdings": sent.holdings, "force": fields["force"]},
        )
        received = read(router.try_home(receipt, timeout, fields["to"]).result, TransferResult)
        return dataclasses.replace(
            result,
            accepted=received.accepted,
            reason=received.reason,
            forced=received.forced,
            receiver=received.receiver,
            renamed=received.renamed,
        )

    return router.retry(attempt)
