"""The streams of limits of all shards, as one."""

import contextlib
import queue
import threading
import time
from collections.abc import Generator, Mapping
from typing import Any

import grpc

from plimsoll._codec import read
from plimsoll._connection import Request, error_of
from plimsoll._router import Router, unavailable
from plimsoll.errors import NoAnswer, PlimsollError
from plimsoll.risk import LimitUpdate

_PAUSE_TO_LOOK_FOR_SHARDS = 2.0


class _Streams:
    def __init__(self, router: Router) -> None:
        self._router = router
        self._shards: list[str] = []
        self._calls: list[Any] = []
        self._pages: queue.Queue[Any] = queue.Queue(1)  # so that a slow reader holds them back
        self._closed = False
        self._first: list[Any] = []

    def open(self, codes: list[str], fields: Mapping[str, Any]) -> None:
        """Returns once every shard has spoken."""
        layout = self._router.locate(codes)
        self._shards = [*layout.primaries]
        for shard, address in layout.primaries.items():
            own = [code for code, (home, _) in zip(codes, layout.homes) if home == shard]
            if own or not codes:
                self._router.reach(address)
                request = Request("RiskService/WatchLimits", {**fields, "codes": own})
                self._calls.append(call := self._router.connections.start(address, request, None))
                first = self._next(address, call)
                if isinstance(first, PlimsollError):
                    raise first
                self._first.append(first)
                threading.Thread(target=self._read, args=[address, call], daemon=True).start()

    def _next(self, address: str, call: Any) -> Any:
        try:
            return next(call, unavailable("a stream has ended"))
        except grpc.RpcError as failure:
            if not self._closed:
                self._router.distrust(address)
            return error_of(failure)

    def _read(self, address: str, call: Any) -> None:
        page = None
        while not isinstance(page, PlimsollError):
            page = self._next(address, call)
            while not self._closed:
                with contextlib.suppress(queue.Full):
                    self._pages.put(page, timeout=1)
                    break

    def pages(self) -> Generator[Any, None, None]:
        """Ends when it should be opened again."""
        yield from self._first
        next_look = time.monotonic() + _PAUSE_TO_LOOK_FOR_SHARDS
        while not isinstance(page := self._pages.get(), NoAnswer):
            if isinstance(page, PlimsollError):
                raise page
            yield page
            if time.monotonic() > next_look:
                next_look = time.monotonic() + _PAUSE_TO_LOOK_FOR_SHARDS
                with contextlib.suppress(NoAnswer):
                    if [*self._router.locate().primaries] != self._shards:
                        return

    def close(self) -> None:
        self._closed = True
        for call in self._calls:
            call.cancel()


def watch(
    router: Router, codes: list[str], fields: Mapping[str, Any]
) -> Generator[LimitUpdate, None, None]:
    """Gives updates with no end, and starts from the top after a break or a move."""

    def opened() -> _Streams:
        streams = _Streams(router)
        try:
            streams.open(codes, fields)
        except BaseException:
            streams.close()
            raise
        return streams

    while True:
        with contextlib.closing(router.persist(opened)) as streams:
            for page in streams.pages():
                updates = [read(update, LimitUpdate) for update in page.updates]
                if any(one.event == "ended" and one.account == one.code for one in updates):
                    break
                yield from updates
