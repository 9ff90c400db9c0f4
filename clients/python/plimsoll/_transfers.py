"""Sends a transfer or a close-out, whose two accounts may be on different shards.

For a real one, the sender's shard moves the sender's code to the receiver's and answers
UNAVAILABLE, so the ordinary retry finishes it. A dry run moves nothing, and takes a call to each.
One goes before a real one, so that an error or a refusal moves no code.
"""

import dataclasses
from collections.abc import Mapping
from typing import Any

from plimsoll._codec import read
from plimsoll._connection import Request
from plimsoll._router import Router
from plimsoll.answers import TransferResult
from plimsoll.errors import BadRequest


def _send(router: Router, call: str, fields: Mapping[str, Any], timeout: float) -> TransferResult:
    sent = router.try_home(Request(call, fields), timeout, fields["account"])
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


def hand_over(
    router: Router, call: str, fields: Mapping[str, Any], timeout: float
) -> TransferResult:
    # A retry repeats every step, since the holdings are valued in one version of the market.
    def attempt() -> TransferResult:
        (own, _), (other, is_open) = router.locate([fields["account"], fields["to"]]).homes
        if is_open and own != other and not fields["dry_run"]:
            try:
                tried = _send(router, call, {**fields, "dry_run": True}, timeout)
                if tried.repeated or not tried.accepted:
                    return tried
            except BadRequest as error:
                if (
                    error.code != "OUT_OF_RANGE"
                ):  # Holdings that are too many to try can still move.
                    raise
        return _send(router, call, fields, timeout)

    return router.retry(attempt)
