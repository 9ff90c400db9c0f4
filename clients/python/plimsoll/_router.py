"""Sends each call to the right server, and sends it again after a failure that may pass.

A server that is not in a cluster counts as the primary of a single shard.
"""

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

_QUICK_TIMEOUT = 1.0  # A healthy server answers Locate and Ping within these seconds.
_TIME_TO_AVOID = 10.0  # For these seconds, a server that has failed is asked last for the map.
_MOST_NAMES = 2000  # One call of Locate takes at most this many accounts.


class Layout(NamedTuple):
    """A cluster's map.

    `primaries` has the address of each shard's primary, with the oldest shard first. `homes` has,
    for each account that was asked about, its shard and whether the account is open.
    """

    primaries: dict[str, str]
    homes: list[tuple[str, bool]]
    moves_begun: int = 0
    moves_ended: int = 0

    def has_moved_since(self, before: "Layout") -> bool:
        """Whether a round of calls between the two maps may have missed a code, or met it twice."""
        return self.moves_begun != before.moves_ended or [*self.primaries] != [*before.primaries]


def unavailable(message: str) -> NoAnswer:
    return NoAnswer("UNAVAILABLE", message)


class Router:
    def __init__(
        self, addresses: str, connections: Connections, timeout: float, retry_for: float
    ) -> None:
        self.connections = connections
        self._avoid_until = {address.strip(): 0.0 for address in addresses.split(",")}
        for address in self._avoid_until:
            connections.check(address)
        self._timeout, self._retry_for = timeout, retry_for
        self._lone_server: str | None = None
        self._reachable: set[str] = set()
        self._homes: dict[str, str] = {}

    def retry(
        self, attempt: Callable[[], Answer], on_failure: Callable[[NoAnswer], None] | None = None
    ) -> Answer:
        """Calls `attempt` until it raises no NoAnswer, for `retry_for` seconds at most.

        With `on_failure`, it never gives up, and passes each NoAnswer to that function.
        """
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

    def note_failure(self, address: str) -> None:
        self._reachable.discard(address)
        self._avoid_until[address] = time.monotonic() + _TIME_TO_AVOID

    def _ask_where(self, names: Sequence[str], quickly: bool = False) -> Any:
        """Returns the first response to Locate, or None if the server is not in a cluster."""
        request, now = Request("ClusterService/Locate", {"accounts": list(names)}), time.monotonic()
        in_cluster = self.connections.in_cluster
        order = list(self._avoid_until)
        if in_cluster:
            random.shuffle(order)  # Servers take turns, since a cut-off one has an old map.
            order.sort(key=lambda address: max(now, self._avoid_until[address]))
        failure = unavailable("no server of the cluster answers")
        for address in order[:1] if quickly else order:
            try:
                found = self.connections.call(
                    address, request, _QUICK_TIMEOUT if in_cluster else self._timeout
                )
            except NoAnswer as error:
                if error.code == "RESOURCE_EXHAUSTED":
                    raise
                failure = error
                if in_cluster:
                    self.connections.forget(address)
                self.note_failure(address)
                continue
            except PlimsollError as error:
                if error.code != "UNIMPLEMENTED":
                    raise
                found = request.response()
            if found.shards:
                self.connections.in_cluster = True
                for shard in found.shards:
                    for server in shard.servers:
                        self._avoid_until.setdefault(server.address, 0.0)
                return found
            if not in_cluster:
                self._lone_server = address
                return None
        raise failure

    def locate(self, names: Sequence[str] = (), *, quickly: bool = False) -> Layout:
        """Returns the map with these accounts' shards. `quickly` tries only one server."""
        # The first question has no names, since a server that stands alone needs none.
        if self._lone_server is None and not self.connections.in_cluster:
            self._ask_where(())
        if self._lone_server is not None:
            return Layout({"": self._lone_server}, [("", False)] * len(names))
        homes = []
        for first in range(0, len(names) or 1, _MOST_NAMES):
            found = self._ask_where(names[first : first + _MOST_NAMES], quickly)
            homes += [(found.shards[home.shard].name, home.open) for home in found.homes]
        primaries = {shard.name: shard.primary.address for shard in found.shards}
        return Layout(primaries, homes, found.moves_begun, found.moves_ended)

    def _check_reachable(self, address: str) -> None:
        """Pings a new or failed server, so that a stalled one does not cost a whole time-out."""
        if self._lone_server is not None or address in self._reachable:
            return
        if not address:
            raise unavailable("a shard has no primary")
        try:
            self.connections.call(address, Request("GatewayService/Ping", {}), _QUICK_TIMEOUT)
        except NoAnswer:
            self.connections.forget(address)
            self.note_failure(address)
            raise
        self._reachable.add(address)

    def _using(self, address: str, call: Callable[[], Answer]) -> Answer:
        self._check_reachable(address)
        try:
            return call()
        except NoAnswer:
            self.note_failure(address)
            raise

    def call_on(
        self, address: str, request: Request, timeout: float, *headers: tuple[str, str]
    ) -> Any:
        call = functools.partial(self.connections.call, address, request, timeout, *headers)
        return self._using(address, call)

    def pages_on(self, address: str, request: Request, timeout: float) -> list[Any]:
        return self._using(address, lambda: self.connections.pages(address, request, timeout))

    def start_on(self, address: str, request: Request) -> tuple[Call, Any]:
        """Opens a stream that has no time-out, and returns it with its first page."""
        call, first = self._using(
            address, lambda: self.connections.first_page(address, request, None)
        )
        if first is None:
            raise unavailable("a stream has ended")
        return call, first

    def try_home(self, request: Request, timeout: float, account: str, parent: str = "") -> Any:
        """Calls the account's shard. An account that is not open goes to its parent's shard."""
        address = self._homes.get(account, "")
        if address not in self._reachable:
            layout = self.locate([account, parent])
            (own, is_open), (parents, _) = layout.homes
            address = layout.primaries[own if is_open or not parent else parents]
            if is_open:
                self._homes[account] = address
        try:
            return self.call_on(address, request, timeout)
        except NoAnswer:
            self._homes.pop(account, None)
            raise

    def to_home(self, request: Request, timeout: float, account: str, parent: str = "") -> Any:
        attempt = functools.partial(self.try_home, request, timeout, account, parent)
        return self.retry(attempt)

    def to_all(
        self, request: Request, timeout: float, check: Callable[[list[Any]], None] | None = None
    ) -> list[Any]:
        """Returns each shard's response, from a round of calls during which no code moved."""

        def attempt() -> list[Any]:
            before = self.locate()
            responses = [self.call_on(at, request, timeout) for at in before.primaries.values()]
            if self.locate().has_moved_since(before):
                raise unavailable("a code is moving between shards; ask again")
            if check:
                check(responses)
            return responses

        return self.retry(attempt)

    def change_market(self, request: Request, timeout: float) -> list[Any]:
        """Sends a change of market to each shard in turn, and returns their results.

        The last result is marked `repeated` only if every shard had taken the change before.
        """
        repeated = True

        def attempt() -> list[Any]:
            nonlocal repeated
            primaries, headers = self.locate().primaries, []
            if len(primaries) > 1:
                status = Request("OperatorService/GetStatus", {})
                versions = [
                    self.call_on(at, status, timeout).market_version for at in primaries.values()
                ]
                headers = [("plimsoll-follows-market", str(min(versions)))]
            markets = []
            for address in primaries.values():
                market = self.call_on(address, request, timeout, *headers).market
                market.repeated = repeated = repeated and market.repeated
                markets.append(market)
            if [*self.locate().primaries] != [*primaries]:
                raise unavailable("the shards are changing")
            return markets

        return self.retry(attempt)
