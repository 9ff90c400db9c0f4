"""The channels under a client."""

import ipaddress
import os
import pathlib
import threading
from collections.abc import Mapping
from typing import Any

import grpc

from plimsoll import _codec
from plimsoll.errors import BadRequest, Denied, NoAnswer, PlimsollError

Path = str | os.PathLike[str]

_PASSING = {"UNAVAILABLE", "DEADLINE_EXCEEDED", "RESOURCE_EXHAUSTED", "ABORTED", "CANCELLED"}
_BAD = {"INVALID_ARGUMENT", "NOT_FOUND", "ALREADY_EXISTS", "FAILED_PRECONDITION", "OUT_OF_RANGE"}
_CHANNEL_OPTIONS = [
    ("grpc.enable_http_proxy", 0),  # orders must not follow $http_proxy
    ("grpc.use_local_subchannel_pool", 1),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
]
# To learn soon of a primary that has stalled. A server that stands alone would not stand for it.
_PROBES = [
    ("grpc.keepalive_time_ms", 1000),
    ("grpc.keepalive_timeout_ms", 1000),
    ("grpc.http2.max_pings_without_data", 0),
]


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
    code = failure.code().name
    if code in ("UNAUTHENTICATED", "PERMISSION_DENIED"):
        return Denied(code, failure.details())
    kind = NoAnswer if code in _PASSING else BadRequest if code in _BAD else PlimsollError
    return kind(code, failure.details())


class Request:
    """Made once, so that a retry is the very same."""

    def __init__(self, name: str, fields: Mapping[str, Any]) -> None:
        service, _, method_name = name.partition("/")
        methods = _codec.POOL.FindServiceByName(f"plimsoll.v1.{service}").methods_by_name
        message = _codec.message_class(methods[method_name].input_type)()
        _codec.write(fields, message)
        self.path = f"/plimsoll.v1.{name}"
        self.sent = message.SerializeToString()
        self.response = _codec.message_class(methods[method_name].output_type)


class Connections:
    """A channel to each server that is asked for."""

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
        self._channels: dict[tuple[str, bool], Any] = {}
        self._lock = threading.Lock()
        self._closed = False
        self.probes = False

    def check(self, address: str) -> None:
        host, _, port = address.rpartition(":")
        if not host or not port.isdigit() or "/" in host:
            raise ValueError(f"{address!r} is not HOST:PORT")
        if self._metadata and not self._credentials and not _is_loopback(address):
            raise ValueError(
                f"{address} is not a loopback address, so a token goes there only under TLS"
            )

    def _channel(self, address: str) -> Any:
        with self._lock:
            if self._closed:
                raise ValueError("the client is closed")
            key = (address, self.probes)
            if key not in self._channels:
                self.check(address)
                target, options = f"dns:///{address}", _CHANNEL_OPTIONS + _PROBES * self.probes
                self._channels[key] = (
                    grpc.secure_channel(target, self._credentials, options)
                    if self._credentials
                    else grpc.insecure_channel(target, options)
                )
            return self._channels[key]

    def start(
        self, address: str, request: Request, timeout: float | None, *headers: tuple[str, str]
    ) -> Any:
        # On the wire, every kind of call is a stream each way.
        call = self._channel(address).stream_stream(
            request.path, response_deserializer=request.response.FromString
        )
        return call(iter([request.sent]), timeout=timeout, metadata=[*self._metadata, *headers])

    def pages(
        self, address: str, request: Request, timeout: float, *headers: tuple[str, str]
    ) -> list[Any]:
        try:
            return list(self.start(address, request, timeout, *headers))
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
        """Its next call connects at once. Calls under way keep the old channel."""
        with self._lock:
            self._channels.pop((address, self.probes), None)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for channel in self._channels.values():
                channel.close()
