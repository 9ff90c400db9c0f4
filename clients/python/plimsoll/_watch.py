"""Merges the shards' streams of limits into one, and opens them again after a break."""

import contextlib
import queue
import threading
import time
from collections.abc import Callable, Generator, Mapping
from typing import Any

import grpc

from plimsoll._channel import Call
from plimsoll._connection import Request, error_of
from plimsoll._reported import ENDED, ReportedLimits
from plimsoll._router import Router, unavailable
from plimsoll.errors import NoAnswer, PlimsollError
from plimsoll.risk import LimitUpdate

_PAUSE_TO_LOOK_FOR_SHARDS = 2.0
_TIME_TO_ASK = 2.0
_TIME_TO_LIST = 30.0
_FULL_PAGE = 1000  # The first page with fewer updates ends the opening list of every account.


def _has_left_shard(update: Any) -> bool:
    return bool(update.event == ENDED and update.account == update.code and not update.closed)


def _is_closed(router: Router, code: str) -> bool:
    try:
        router.try_home(Request("MemberService/GetLimit", {"account": code}), _TIME_TO_ASK, code)
    except PlimsollError as error:
        return error.code == "NOT_FOUND"
    return False


class _Streams:
    """One stream from each shard that is watched. A thread reads each into a common queue."""

    def __init__(self, router: Router) -> None:
        self._router = router
        self._shards: list[str] = []
        self._calls: list[Call] = []
        # The queue holds one page, so that a slow reader holds the streams back.
        self._pages: queue.Queue[Any] = queue.Queue(1)
        self._closed = False
        self.first: list[Any] = []  # It has every account as it stood when the streams opened.
        self.failure: NoAnswer | None = None

    def open(self, codes: list[str], fields: Mapping[str, Any]) -> None:
        """Returns once every shard has sent every account."""
        layout = self._router.locate(codes)
        self._shards = [*layout.primaries]
        for shard, address in layout.primaries.items():
            own = [code for code, (home, _) in zip(codes, layout.homes) if home == shard]
            if own or not codes:
                request = Request("RiskService/WatchLimits", {**fields, "codes": own})
                call, page = self._router.start_on(address, request)
                self._calls.append(call)
                self.first += page.updates
                while len(page.updates) == _FULL_PAGE:
                    if isinstance(page := self._next(address, call), PlimsollError):
                        raise page
                    self.first += page.updates
                threading.Thread(target=self._read, args=[address, call], daemon=True).start()

    def _next(self, address: str, call: Call) -> Any:
        try:
            return next(call, unavailable("a stream has ended"))
        except grpc.RpcError as failure:
            if not self._closed:
                self._router.note_failure(address)
            return error_of(failure)

    def _read(self, address: str, call: Call) -> None:
        page = None
        while not isinstance(page, PlimsollError):
            page = self._next(address, call)
            while not self._closed:
                with contextlib.suppress(queue.Full):
                    self._pages.put(page, timeout=1)
                    break

    def changes(self) -> Generator[list[Any], None, None]:
        """Yields updates until the streams must be opened again.

        That is when a code moves, the shards change or a server is lost. The last sets `failure`.
        """
        next_look = time.monotonic() + _PAUSE_TO_LOOK_FOR_SHARDS
        while not isinstance(page := self._pages.get(), NoAnswer):
            if isinstance(page, PlimsollError):
                raise page
            if moved := {update.code for update in page.updates if _has_left_shard(update)}:
                yield [update for update in page.updates if update.code not in moved]
                return
            yield page.updates
            if time.monotonic() > next_look:
                with contextlib.suppress(NoAnswer):
                    if [*self._router.locate(quickly=True).primaries] != self._shards:
                        return
                next_look = time.monotonic() + _PAUSE_TO_LOOK_FOR_SHARDS
        self.failure = page

    def close(self) -> None:
        self._closed = True
        for call in self._calls:
            call.cancel()


class _Outages:
    """Tells a listener, if there is one, when an outage begins and when it ends."""

    def __init__(self, listener: Callable[[NoAnswer | None], object] | None) -> None:
        self._listener = listener
        self._is_lost = False

    def note(self, failure: NoAnswer | None) -> None:
        if self._listener and self._is_lost != (failure is not None):
            self._is_lost = not self._is_lost
            self._listener(failure)


def watch(
    router: Router,
    codes: list[str],
    warn_at: list[Any],
    alerts_only: bool,
    call_alerts: bool,
    on_outage: Callable[[NoAnswer | None], object] | None,
) -> Generator[LimitUpdate, None, None]:
    """Yields updates with no end. After a break or a move it begins again with every account."""
    reported, outages = ReportedLimits(alerts_only, call_alerts), _Outages(on_outage)
    fields = {"warn_at": warn_at, "call_alerts": call_alerts}

    def opened() -> _Streams:
        streams = _Streams(router)
        try:
            streams.open(codes, {**fields, "alerts_only": not reported.needs_every_account})
        except BaseException:
            streams.close()
            raise
        return streams

    def ended_calls() -> list[Any]:
        """A gateway's token and an earlier release list no calls, so an error is passed over."""
        with contextlib.suppress(PlimsollError):
            request = Request("MemberService/ListCalls", {"with_ended": True})
            return [call for shard in router.to_all(request, _TIME_TO_LIST) for call in shard.calls]
        return []

    def has_gone(code: str) -> bool:
        return not router.connections.in_cluster or _is_closed(router, code)

    streams = router.retry(opened)
    while True:
        with contextlib.closing(streams):
            outages.note(None)
            yield from reported.report(streams.first)
            yield from reported.end_missing(streams.first, has_gone)
            streams.first.clear()
            for updates in streams.changes():
                yield from reported.report(updates)
        outages.note(streams.failure)
        streams = router.retry(opened, outages.note if on_outage else None)
        reported.add_ended_calls(ended_calls(), streams.first)
