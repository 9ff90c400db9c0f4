"""What the reader of a watch has been told.

A new stream knows nothing of that. It repeats the alerts that stand, but does not say which have
eased, or which accounts have gone. This adds those events, so that the picture is true again.
"""

import dataclasses
import time
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from plimsoll._codec import read
from plimsoll.risk import LimitUpdate

_CHANGED, ENDED = 1, 5  # of LimitEvent in risk.proto


def _severity(update: LimitUpdate) -> Decimal:
    return Decimal("Infinity") if update.margin_call else update.warning or Decimal(0)


class Picture:
    def __init__(self, alerts_only: bool) -> None:
        self._alerts_only = alerts_only
        self._told: dict[str, LimitUpdate] = {}  # with `alerts_only`, only the alerts that stand

    @property
    def needs_every_account(self) -> bool:
        """A stream of alerts alone would leave out an account whose alert ended in the break."""
        return not self._alerts_only or bool(self._told)

    def tell(self, messages: list[Any]) -> Iterator[LimitUpdate]:
        for message in messages:
            told = self._told.get(message.account)
            if self._alerts_only and not told and message.event == _CHANGED:
                continue
            update = read(message, LimitUpdate)
            if told and update.event != "ended" and _severity(update) < _severity(told):
                update = dataclasses.replace(update, event="eased")
            if update.event == "ended" or (self._alerts_only and not _severity(update)):
                self._told.pop(update.account, None)
            else:
                self._told[update.account] = update
            if update.event != "changed" or not self._alerts_only:
                yield update

    def end_missing(self, everyone: list[Any], in_cluster: bool) -> Iterator[LimitUpdate]:
        """In a cluster a code that is missing from every shard is only on its way between two."""
        present = {message.account for message in everyone}
        for account in sorted(self._told.keys() - present):
            if in_cluster and self._told[account].code not in present:
                continue
            told = self._told.pop(account)
            yield dataclasses.replace(
                self._told.get(told.code, told),
                account=account,
                event="ended",
                limit=Decimal(0),
                funds=Decimal(0),
                use=Decimal(0),
                warning=None,
                margin_call=False,
                unix_micros=time.time_ns() // 1000,
            )
