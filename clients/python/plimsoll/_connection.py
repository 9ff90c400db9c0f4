"""Encodes requests, keeps a channel to each server, and turns gRPC's errors into ours."""

import ipaddress
import os
import pathlib
import threading
import time

from collections.abc import Iterator, Mapping
from typing import Any

import grpc

from plimsoll import _codec
from plimsoll._channel import Call, Channel
from plimsoll.errors import BadRequest, Denied, NoAnswer, PlimsollError

Path = str | os.PathLike[str]

_TRANSIENT = {"UNAVAILABLE", "DEADLINE_EXCEEDED", "RESOURCE_EXHAUSTED", "ABORTED", "CANCELLED"}
_BAD = {"INVALID_ARGUMENT", "NOT_FOUND", "ALREADY_EXISTS", "FAILED_PRECONDITION", "OUT_OF_RANGE"}
_CODE_NAMES = {code.value[0]: code.name for code in grpc.StatusCode}
_SILENCE_OF_LONE_SERVER = 7.0
_SILENCE_IN_CLUSTER = 2.0  # After these seconds another server may have taken over.
# A connection that closed while it was idle fails its next call within one round trip. A later
# failure is the server's, and another try would only put off the news.
_TIME_TO_FIND_STALE = 1.5


def _is_loopback(address: str) -> bool:
    host = address.rpartition(":")[0].strip("[]")
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _read(path: Path | None, variable: str) -> bytes | None:
    path = path or os.environ.get(variable)
    return pathlib.Path(path).read_bytes() if path else None


def error_of(failure: Any) -> PlimsollError:
    return _error(failure.code().name, failure.details())


def error_in(outcome: Any) -> PlimsollError | None:
    """Gives the error of one command of a batch or a stream, if it has failed."""
    if not outcome.HasField("error"):
        return None
    return _error(_CODE_NAMES.get(outcome.error.code, "UNKNOWN"), outcome.error.message)


def _error(code: str, message: str) -> PlimsollError:
    if code in ("UNAUTHENTICATED", "PERMISSION_DENIED"):
        return Denied(code, message)
    kind = NoAnswer if code in _TRANSIENT else BadRequest if code in _BAD else PlimsollError
    return kind(code, message)


class Request:
    """A request to a method such as "MemberService/GetLimit". A retry sends the same bytes."""

    def __init__(self, name: str, fields: Mapping[str, Any]) -> None:
        service, _, method_name = name.partition("/")
        methods = _codec.POOL.FindServiceByName(f"plimsoll.v1.{service}").methods_by_name
        message = _codec.message_class(methods[method_name].input_type)()
        _codec.write(fields, message)
        self.path = f"/plimsoll.v1.{name}"
        self.sent = message.SerializeToString()
        self.response = _codec.message_class(methods[method_name].output_type)


class Connections:
    """Opens a channel to each server on first use, and replaces a channel that has failed."""

    def __init__(
        self, token: str | None, tls: tuple[Path | None, Path | None, Path | None]
    ) -> None:
        token = (os.environ.get("PLIMSOLL_TOKEN", "") if token is None else token).strip()
        authority, certificate, key = map(
            _read, tls, ("PLIMSOLL_TLS_CA", "PLIMSOLL_TLS_CERT", "PLIMSOLL_TLS_KEY")
        )
        if bool(certificate) != bool(key) or (certificate and not authority):
            raise ValueError("a client certificate needs its key, and the server's authority")
        self._credentials = authority and grpc.ssl_channel_credentials(authority, key, certificate)
        self._metadata = [("authorization", f"Bearer {token}")] if token else []
        self._channels: dict[str, Channel] = {}
        self._open: set[Channel] = set()  # A replaced channel stays here while it has calls.
        self._lock = threading.RLock()
        self._closed = False
        self.in_cluster = False

    def check(self, address: str) -> None:
        host, _, port = address.rpartition(":")
        if not host or not port.isdigit() or "/" in host:
            raise ValueError(f"{address!r} is not HOST:PORT")
        if self._metadata and not self._credentials and not _is_loopback(address):
            raise ValueError(
                f"{address} is not a loopback address, so a token goes there only under TLS"
            )

    def _channel(self, address: str) -> Channel:
        with self._lock:
            if self._closed:
                raise ValueError("the client is closed")
            silence = _SILENCE_IN_CLUSTER if self.in_cluster else _SILENCE_OF_LONE_SERVER
            channel = self._channels.get(address)
            if channel is None or channel.broken or channel.longest_silence != silence:
                self.check(address)
                channel = self._channels[address] = Channel(address, self._credentials, silence)
                self._open.add(channel)
                self._close_replaced()
            return channel

    def _close_replaced(self) -> None:
        """gRPC keeps a dropped channel's connection, and a server allows only so many."""
        for channel in self._open - set(self._channels.values()):
            if channel.is_idle():
                channel.close()
                self._open.remove(channel)

    def start(
        self,
        address: str,
        request: Request,
        timeout: float | None,
        *headers: tuple[str, str],
        messages: Iterator[bytes] | None = None,
    ) -> Call:
        """Sends the request, or in its place each of `messages` as it comes."""
        messages = messages or iter([request.sent])
        decode, metadata = request.response.FromString, [*self._metadata, *headers]
        with self._lock:  # The lock keeps the channel from being closed before it has the call.
            channel = self._channel(address)
            return channel.start(request.path, messages, decode, timeout, metadata)

    def first_page(
        self, address: str, request: Request, timeout: float | None, *headers: tuple[str, str]
    ) -> tuple[Call, Any]:
        """Gives the call and its first page, which is None if the answer has no pages."""
        # gRPC learns that an idle connection has closed only when a call fails on it.
        may_be_stale, began = self._channel(address).has_served, time.monotonic()
        while True:
            call = self.start(address, request, timeout, *headers)
            try:
                return call, next(call, None)
            except grpc.RpcError as failure:
                error = error_of(failure)
            is_prompt = time.monotonic() < began + _TIME_TO_FIND_STALE
            if not (may_be_stale and is_prompt and error.code == "UNAVAILABLE"):
                raise error
            may_be_stale = False

    def pages(
        self, address: str, request: Request, timeout: float, *headers: tuple[str, str]
    ) -> list[Any]:
        call, first = self.first_page(address, request, timeout, *headers)
        try:
            return [] if first is None else [first, *call]
        except grpc.RpcError as failure:
            raise error_of(failure) from None

    def call(
        self, address: str, request: Request, timeout: float, *headers: tuple[str, str]
    ) -> Any:
        """Gives the response, or all its pages merged."""
        whole, *pages = self.pages(address, request, timeout, *headers)
        for page in pages:
            whole.MergeFrom(page)
        return whole

    def forget(self, address: str) -> None:
        """Makes the next call to this server connect anew. Calls under way keep their channel."""
        with self._lock:
            self._channels.pop(address, None)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for channel in self._open:
                channel.close()
