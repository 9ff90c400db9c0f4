"""A gateway's stream of commands. In a cluster it is one ExecuteStream to each shard."""

import contextlib
import queue
import threading
from collections.abc import Iterable, Mapping
from typing import Any, overload

import grpc

from plimsoll import answers, commands
from plimsoll._batches import Dispatcher
from plimsoll._connection import Request, error_of
from plimsoll._router import Router, unavailable
from plimsoll.errors import NoAnswer, PlimsollError

_EXECUTE = "GatewayService/ExecuteStream"
_TIME_TO_PING = 5.0


class _Broken(Exception):
    """Carries a stream's failure past the retries, which must not hide it."""

    def __init__(self, error: PlimsollError) -> None:
        self.error = error


class _ShardStream:
    """One ExecuteStream. gRPC's own thread sends what is queued, while the caller reads."""

    def __init__(self, router: Router, address: str, session: Mapping[str, Any] | None) -> None:
        opening = Request(_EXECUTE, {"session": session})
        # A stream with no session sends nothing at first, and would not notice a dead connection.
        router.call_on(address, Request("GatewayService/Ping", {}), _TIME_TO_PING)
        self.address = address
        self._queued: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._call = router.connections.start(
            address, opening, None, messages=iter(self._queued.get, b"")
        )
        if session:
            self.exchange([opening])

    def exchange(self, requests: list[Request]) -> list[Any]:
        """Sends every request before it waits for the first outcome."""
        try:
            for request in requests:
                self._queued.put(request.sent)
            return [self._next_outcome() for _ in requests]
        except BaseException:
            # Later answers could no longer be matched with their commands.
            self._call.cancel()
            self._queued.put(b"")
            raise

    def _next_outcome(self) -> Any:
        try:
            return next(self._call).outcome
        except grpc.RpcError as failure:
            raise error_of(failure) from None
        except StopIteration:
            raise unavailable("the order stream has ended") from None

    def is_open(self) -> bool:
        return self._call.is_open()

    def close(self) -> None:
        """Returns once the server has ended its side too."""
        self._queued.put(b"")
        with contextlib.suppress(grpc.RpcError):
            next(self._call, None)


class _ShardStreams(Dispatcher):
    def __init__(self, router: Router, session: Mapping[str, Any] | None) -> None:
        super().__init__(router)
        self._session = session
        self._streams: dict[str, _ShardStream] = {}

    def open_all(self) -> None:
        """Each shard keeps its own sessions, and any of them may hold orders of this one."""
        for shard, address in self._router.locate().primaries.items():
            self._stream_to(shard, address)

    def _stream_to(self, shard: str, address: str) -> _ShardStream:
        if shard not in self._streams:
            self._streams[shard] = _ShardStream(self._router, address, self._session)
        return self._streams[shard]

    def check_open(self) -> None:
        """A shard whose stream broke while it was idle may have cancelled the session's orders."""
        if not all(stream.is_open() for stream in self._streams.values()):
            raise _Broken(unavailable("the order stream has broken"))

    def _send(self, shard: str, address: str, messages: list[Any]) -> list[Any]:
        stream = self._stream_to(shard, address)
        if stream.address != address:
            raise _Broken(unavailable(f"the order stream's server no longer leads shard {shard}"))
        try:
            return stream.exchange([Request(_EXECUTE, {"command": one}) for one in messages])
        except PlimsollError as error:
            if isinstance(error, NoAnswer):
                self._router.note_failure(address)
            raise _Broken(error) from None

    def close(self) -> None:
        while self._streams:
            self._streams.popitem()[1].close()


class OrderStream:
    """What `Client.order_stream` gives. Threads may share it, and then take turns.

    It does not reconnect, since the server may have cancelled orders during a break. Once it has
    broken, every call raises NoAnswer: open a new one, and reconcile. Its streams to other shards
    stay open until `close`, so their orders are kept if the new one is opened first.
    """

    def __init__(self, router: Router, session: str, cancel_on_disconnect: bool) -> None:
        fields = {"name": session, "cancel_on_disconnect": cancel_on_disconnect}
        self._streams = _ShardStreams(router, fields if session or cancel_on_disconnect else None)
        self._lock = threading.Lock()
        self._failure: PlimsollError | None = None
        self._closed = False
        try:
            router.retry(self._streams.open_all)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._streams.close()

    def __enter__(self) -> "OrderStream":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @overload
    def execute(
        self, command: commands.CheckOrder | commands.PlaceOrder | commands.AmendOrder
    ) -> answers.Decision:
        ...

    @overload
    def execute(self, command: commands.CancelOrder) -> answers.CancelResult:
        ...

    @overload
    def execute(self, command: commands.FillOrder | commands.BookTrade) -> answers.TradeResult:
        ...

    @overload
    def execute(
        self, command: commands.CancelTrade | commands.TerminateTrade
    ) -> answers.TradeEndResult:
        ...

    def execute(self, command: commands.Command) -> answers.Outcome:
        """Gives the command's answer, or raises its error, as the method of the same name does."""
        (result,) = self.execute_all([command])
        if isinstance(result, PlimsollError):
            raise result
        return result

    def execute_all(
        self, commands: Iterable[commands.Command]
    ) -> list[answers.Outcome | PlimsollError]:
        """Sends commands without waiting for each answer, and gives what `execute_batch` would.

        If the stream breaks, it raises NoAnswer, and any of the commands may have been run.
        """
        with self._lock:
            if self._closed:
                raise ValueError("the order stream is closed")
            if self._failure is None:
                try:
                    self._streams.check_open()
                    return self._streams.run(commands)
                except _Broken as broken:
                    self._failure = broken.error
            raise self._failure
