"""A channel that ends its calls when the server goes silent.

While a call waits, the channel asks the server's health service for a sign of life, so a long call
on a healthy server goes on. gRPC's own keepalive cannot do this job. It drops the connection when
it is the client that has paused, and a server may punish its pings.
"""

import contextlib
import threading
import time
import weakref
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import grpc

_HEALTH_CHECK = "/grpc.health.v1.Health/Check"  # It needs no token, and counts toward no rate.
_TICK = 0.1
_OPTIONS = [
    ("grpc.enable_http_proxy", 0),  # Orders must not follow $http_proxy.
    ("grpc.use_local_subchannel_pool", 1),
    # Despite its name, this is the time that one try at connecting gets.
    ("grpc.min_reconnect_backoff_ms", 5000),
    # gRPC cannot end a call while a write is stuck in a full socket. With keepalive on, it sets
    # TCP_USER_TIMEOUT, so that the kernel ends such a write. Its first ping would come in 24 days.
    ("grpc.keepalive_time_ms", 2**31 - 2),
]


class Silence(grpc.RpcError):  # type: ignore[misc]
    """The failure of a call whose server has gone silent."""

    def code(self) -> Any:
        return grpc.StatusCode.UNAVAILABLE

    def details(self) -> str:
        return "the server is silent"


class Call:
    """The pages of one answer. A failure is raised as a grpc.RpcError."""

    def __init__(self, channel: "Channel", pages: Any) -> None:
        self._channel, self._pages = channel, pages
        self.met_silence = False

    def __iter__(self) -> "Call":
        return self

    def __next__(self) -> Any:
        self._channel.begin_wait(self)
        try:
            page = next(self._pages)
        except grpc.RpcError as failure:
            if self.met_silence:
                self._channel.broken = True
                raise Silence from None
            if failure.code().name == "UNAVAILABLE":
                self._channel.broken = True
            elif failure.code().name != "DEADLINE_EXCEEDED":
                self._channel.has_served = True
            raise
        except KeyboardInterrupt:
            self.cancel()
            raise
        finally:
            self._channel.end_wait(self)
        self._channel.has_served = True
        return page

    def is_open(self) -> bool:
        return not self._pages.done()

    def cancel(self) -> None:
        self._pages.cancel()


class Channel:
    """A thread-safe channel to one server. It runs a thread only while a call is waiting."""

    def __init__(self, address: str, credentials: Any, longest_silence: float) -> None:
        target = f"dns:///{address}"
        options = [*_OPTIONS, ("grpc.keepalive_timeout_ms", int(1000 * longest_silence))]
        self._channel = (
            grpc.secure_channel(target, credentials, options)
            if credentials
            else grpc.insecure_channel(target, options)
        )
        self.longest_silence = longest_silence
        self._lock = threading.Lock()
        self._silent_for: dict[Call, float] = {}  # It has each waiting call's seconds of silence.
        self._watching = False
        self._calls: weakref.WeakSet[Call] = weakref.WeakSet()
        self.has_served = False
        # After a failure, gRPC looks for the server only every five seconds. A new channel finds it
        # sooner, and looks up its name again too.
        self.broken = False

    def start(
        self,
        path: str,
        requests: Iterator[bytes],
        decode: Callable[[bytes], Any],
        timeout: float | None,
        headers: Sequence[tuple[str, str]],
    ) -> Call:
        # On the wire, every kind of call is a stream each way.
        method = self._channel.stream_stream(path, response_deserializer=decode)
        call = Call(self, method(requests, timeout=timeout, metadata=headers))
        with self._lock:
            self._calls.add(call)
        return call

    def is_idle(self) -> bool:
        with self._lock:
            return not any(call.is_open() for call in self._calls)

    def close(self) -> None:
        self._channel.close()

    def begin_wait(self, call: Call) -> None:
        with self._lock:
            self._silent_for[call] = 0.0
            if not self._watching:
                threading.Thread(target=self._watch, daemon=True).start()
                self._watching = True

    def end_wait(self, call: Call) -> None:
        with self._lock:
            del self._silent_for[call]

    def _watch(self) -> None:
        probe = None
        while True:
            began = time.monotonic()
            time.sleep(_TICK)
            # A tick that took far too long means that this process was stopped, and not the server.
            passed = min(time.monotonic() - began, 2 * _TICK)
            answered = False
            if probe is not None and probe.done():
                # A refusal is a sign of life too, such as from a proxy with no health service.
                answered, probe = probe.code() != grpc.StatusCode.UNAVAILABLE, None
            if (unheard := self._review(passed, answered)) is None:
                break
            if probe is None and unheard >= self.longest_silence / 4:
                with contextlib.suppress(ValueError):  # The channel may have been closed.
                    probe = self._channel.unary_unary(_HEALTH_CHECK).future(b"")
        if probe is not None:
            probe.cancel()

    def _review(self, passed: float, server_answered: bool) -> float | None:
        """Cancels the calls that have heard nothing for too long.

        Returns the longest silence of a waiting call, or None if no call is waiting.
        """
        with self._lock:
            for call, before in self._silent_for.items():
                self._silent_for[call] = 0.0 if server_answered else before + passed
                if self._silent_for[call] >= self.longest_silence:
                    call.met_silence = True
                    call.cancel()
            self._watching = bool(self._silent_for)
            return max(self._silent_for.values(), default=None)
