"""Which server gets a call, and its retries. One that stands alone counts as a single shard."""

import functools
import math
import random
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from plimsoll._channel import Call
from plimsoll._connection import Connections, Request
from plimsoll.errors import NoAnswer, PlimsollError

Answer = TypeVar("Answer")

_QUICK = 1.0  # seconds, for what any server that is well answers at once
_REST = 10.0  # before a server that has failed is asked where things are
_MOST_NAMES = 2000


class Layout(NamedTuple):
    primaries: dict[str, str]  # by shard, the oldest first
    homes: list[tuple[str, bool]]  # each name's shard, and whether it is open
    moves_begun: int = 0
    moves_ended: int = 0


def unavailable(message: str) -> NoAnswer:
    return NoAnswer("UNAVAILABLE", message)


class Router:
    def __init__(
        self, addresses: str, connections: Connections, timeout: float, retry_for: float
    ) -> None:
        self.connections = connections
        self._rests_until = {address.strip(): 0.0 for address in addresses.split(",")}
        for address in self._rests_until:
            connections.check(address)
        self._timeout, self._retry_for = timeout, retry_for
        self._alone: str | None = None
        self._trusted: set[str] = set()
        self._homes: dict[str, str] = {}

    def persist(
        self, attempt: Callable[[], Answer], on_failure: Callable[[NoAnswer], None] | None = None
    ) -> Answer:
        """With `on_failure`, which is told of each try that fails, it never gives up."""
        end, pause = None, 0.02
        while True:
            try:
                return attempt()
            except NoAnswer as error:
                end = end or time.monotonic() + (math.inf if on_failure else self._retry_for)
                if (left := end - time.monotonic()) <= 0:
                    raise
                if on_failure:
                    on_failure(error)
                time.sleep(min(left, pause * random.uniform(0.5, 1)))
                longest = 1.0 if error.code == "RESOURCE_EXHAUSTED" else 0.25
                pause = min(0.1 if self.connections.in_cluster else longest, 2 * pause)

    def distrust(self, address: str) -> None:
        self._trusted.discard(address)
        self._rests_until[address] = time.monotonic() + _REST

    def _ask_where(self, names: Sequence[str], quickly: bool = False) -> Any:
        """None if the server stands alone."""
        request, now = Request("ClusterService/Locate", {"accounts": list(names)}), time.monotonic()
        in_cluster = self.connections.in_cluster
        order = list(self._rests_until)
        if in_cluster:
            random.shuffle(order)  # one that is cut off has an old map
            order.sort(key=lambda address: max(now, self._rests_until[address]))
        failure = unavailable("no server of the cluster answers")
        for address in order[:1] if quickly else order:
            try:
                found = self.connections.call(
                    address, request, _QUICK if in_cluster else self._timeout
                )
            except NoAnswer as error:
                if error.code == "RESOURCE_EXHAUSTED":
                    raise
                failure = error
                if in_cluster:
                    self.connections.forget(address)
                self.distrust(address)
                continue
            except PlimsollError as error:
                if error.code != "UNIMPLEMENTED":
                    raise
                found = request.response()
            if found.shards:
                self.connections.in_cluster = True
                for shard in found.shards:
                    for server in shard.servers:
                        self._rests_until.setdefault(server.address, 0.0)
                return found
            if not in_cluster:
                self._alone = address
                return None
        raise failure

    def locate(self, names: Sequence[str] = (), *, quickly: bool = False) -> Layout:
        """`quickly` asks just one server of a cluster."""
        # The first question has no names, since a server that stands alone needs none.
        if self._alone is None and not self.connections.in_cluster:
            self._ask_where(())
        if self._alone is not None:
            return Layout({"": self._alone}, [("", False)] * len(names))
        homes = []
        for first in range(0, len(names) or 1, _MOST_NAMES):
            found = self._ask_where(names[first : first + _MOST_NAMES], quickly)
            homes += [(found.shards[home.shard].name, home.open) for home in found.homes]
        primaries = {shard.name: shard.primary.address for shard in found.shards}
        return Layout(primaries, homes, found.moves_begun, found.moves_ended)

    def _reach(self, address: str) -> None:
        """Raises unless it is there, without the long wait of a call to one that has stalled."""
        if self._alone is not None or address in self._trusted:
            return
        if not address:
            raise unavailable("a shard has no primary")
        try:
            self.connections.call(address, Request("GatewayService/Ping", {}), _QUICK)
        except NoAnswer:
            self.connections.forget(address)
            self.distrust(address)
            raise
        self._trusted.add(address)

    def _using(self, address: str, call: Callable[[], Answer]) -> Answer:
        self._reach(address)
        try:
            return call()
        except NoAnswer:
            self.distrust(address)
            raise

    def _on(self, address: str, request: Request, timeout: float, *headers: tuple[str, str]) -> Any:
        call = functools.partial(self.connections.call, address, request, timeout, *headers)
        return self._using(address, call)

    def pages_on(self, address: str, request: Request, timeout: float) -> list[Any]:
        return self._using(address, lambda: self.connections.pages(address, request, timeout))

    def start_on(self, address: str, request: Request) -> tuple[Call, Any]:
        """Gives a stream with no end, and its first page."""
        call, first = self._using(
            address, lambda: self.connections.first_page(address, request, None)
        )
        if first is None:
            raise unavailable("a stream has ended")
        return call, first

    def to_home(self, request: Request, timeout: float, account: str, parent: str = "") -> Any:
        def attempt() -> Any:
            address = self._homes.get(account, "")
            if address not in self._trusted:
                layout = self.locate([account, parent])
                (own, is_open), (parents, _) = layout.homes
                address = layout.primaries[own if is_open or not parent else parents]
                if is_open:
                    self._homes[account] = address
            try:
                return self._on(address, request, timeout)
            except NoAnswer:
                self._homes.pop(account, None)
                raise

        return self.persist(attempt)

    def to_all(
        self, request: Request, timeout: float, check: Callable[[list[Any]], None] | None = None
    ) -> list[Any]:
        def attempt() -> list[Any]:
            before = self.locate()
            responses = [self._on(at, request, timeout) for at in before.primaries.values()]
            after = self.locate()
            if after.moves_begun != before.moves_ended or [*after.primaries] != [*before.primaries]:
                raise unavailable("a code is moving between shards; ask again")
            if check:
                check(responses)
            return responses

        return self.persist(attempt)

    def change_market(self, request: Request, timeout: float) -> list[Any]:
        """Gives each shard's market. The last is a repeat only if it was one everywhere."""
        repeated = True

        def attempt() -> list[Any]:
            nonlocal repeated
            primaries, headers = self.locate().primaries, []
            if len(primaries) > 1:
                status = Request("OperatorService/GetStatus", {})
                versions = [
                    self._on(at, status, timeout).market_version for at in primaries.values()
                ]
                headers = [("plimsoll-follows-market", str(min(versions)))]
            markets = []
            for address in primaries.values():
                market = self._on(address, request, timeout, *headers).market
                market.repeated = repeated = repeated and market.repeated
                markets.append(market)
            if [*self.locate().primaries] != [*primaries]:
                raise unavailable("the shards are changing")
            return markets

        return self.persist(attempt)
