"""Remembers what a watch has reported, in order to fill the gap that a broken stream leaves.

A new stream repeats the alerts that stand. It does not say which alerts have eased during the
break, or which accounts have gone. This module adds those "eased" and "ended" events.
"""

import dataclasses
import time
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

from plimsoll._codec import read
from plimsoll.risk import LimitUpdate

_CHANGED, _EASED, ENDED = 1, 4, 5  # These are values of LimitEvent in risk.proto.


def _severity(update: LimitUpdate) -> Decimal:
    return Decimal("Infinity") if update.margin_call else update.warning or Decimal(0)


class ReportedLimits:
    def __init__(self, alerts_only: bool, call_alerts: bool) -> None:
        self._alerts_only, self._call_alerts = alerts_only, call_alerts
        # With `alerts_only`, only the accounts that have an alert are kept.
        self._reported: dict[str, LimitUpdate] = {}
        self._has_reported = False
        self._began = time.time_ns() // 1000
        self._ended_calls: set[tuple[str, int]] = set()

    @property
    def needs_every_account(self) -> bool:
        """A stream of alerts alone would leave out an account whose alert ended in the break."""
        return not self._alerts_only or self._has_reported

    def add_ended_calls(self, calls: list[Any], everyone: list[Any]) -> None:
        """Adds to a new stream's opening list the calls that have ended since the watch began."""
        by_account = {message.account: message for message in everyone}
        for call in calls:
            if call.ended_unix_micros >= self._began and call.account in by_account:
                by_account[call.account].calls.append(call)

    def _note_ended_calls(self, message: Any) -> None:
        """Drops those that were reported before. The end of a margin call is an easing."""
        for place, call in reversed(list(enumerate(message.calls))):
            if (call.account, call.number) in self._ended_calls:
                del message.calls[place]
            elif call.HasField("ended_unix_micros"):
                self._ended_calls.add((call.account, call.number))
                if not call.asset and not message.margin_call and message.event == _CHANGED:
                    message.event = _EASED

    def report(self, messages: list[Any]) -> Iterator[LimitUpdate]:
        self._has_reported = True
        for message in messages:
            self._note_ended_calls(message)
            last = self._reported.get(message.account)
            has_call_alert = self._call_alerts and (message.calls or message.flagged_fills)
            is_wanted = has_call_alert or not self._alerts_only
            if not is_wanted and not last and message.event == _CHANGED:
                continue
            update = read(message, LimitUpdate)
            if last and update.event != "ended" and _severity(update) < _severity(last):
                update = dataclasses.replace(update, event="eased")
            if update.event == "ended" or (self._alerts_only and not _severity(update)):
                self._reported.pop(update.account, None)
            else:
                self._reported[update.account] = update
            if is_wanted or update.event != "changed":
                yield update

    def end_missing(
        self, everyone: list[Any], is_closed: Callable[[str], bool]
    ) -> Iterator[LimitUpdate]:
        """Yields "ended" for each reported account that is not in a new stream's opening list.

        A code that is missing from every shard but is not closed is only on its way between two.
        """
        present = {message.account for message in everyone}
        missing_codes = {update.code for update in self._reported.values()} - present
        moving = {code for code in missing_codes if not is_closed(code)}
        for account in sorted(self._reported.keys() - present):
            if self._reported[account].code in moving:
                continue
            last = self._reported.pop(account)
            yield dataclasses.replace(
                self._reported.get(last.code, last),
                account=account,
                event="ended",
                limit=Decimal(0),
                funds=Decimal(0),
                use=Decimal(0),
                warning=None,
                margin_call=False,
                unix_micros=time.time_ns() // 1000,
                closed=last.code in missing_codes,
                calls=[],
                flagged_fills=0,
            )
