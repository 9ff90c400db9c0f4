"""The channel under a client, and its retries."""

import ipaddress
import os
import pathlib
import random
import time
from collections.abc import Callable, Generator, Iterator, Mapping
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


def _is_loopback(address: str) -> bool:
    host = address.rpartition(":")[0].strip("[]")
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _read(path: Path | None, variable: str) -> bytes | None:
    path = path or os.environ.get(variable)
    return pathlib.Path(path).read_bytes() if path else None


def _error_of(failure: Any) -> PlimsollError:
    code = failure.code().name
    if code in ("UNAUTHENTICATED", "PERMISSION_DENIED"):
        return Denied(code, failure.details())
    kind = NoAnswer if code in _PASSING else BadRequest if code in _BAD else PlimsollError
    return kind(code, failure.details())


class Connection:
    def __init__(
        self,
        address: str,
        token: str | None,
        tls: tuple[Path | None, Path | None, Path | None],
        retry_for: float,
    ) -> None:
        host, _, port = address.rpartition(":")
        if not host or not port.isdigit() or "/" in host:
            raise ValueError(f"{address!r} is not HOST:PORT")
        token = (os.environ.get("PLIMSOLL_TOKEN", "") if token is None else token).strip()
        authority, certificate, key = map(
            _read, tls, ("PLIMSOLL_TLS_CA", "PLIMSOLL_TLS_CERT", "PLIMSOLL_TLS_KEY")
        )
        if bool(certificate) != bool(key) or (certificate and not authority):
            raise ValueError("a client certificate needs its key, and the server's authority")
        if token and not authority and not _is_loopback(address):
            raise ValueError(
                f"{address} is not a loopback address, so a token goes there only under TLS"
            )
        if authority:
            credentials = grpc.ssl_channel_credentials(authority, key, certificate)
            self.channel = grpc.secure_channel(f"dns:///{address}", credentials, _CHANNEL_OPTIONS)
        else:
            self.channel = grpc.insecure_channel(f"dns:///{address}", _CHANNEL_OPTIONS)
        self.metadata = [("authorization", f"Bearer {token}")] if token else []
        self.retry_for = retry_for

    def _prepare(
        self, name: str, fields: Mapping[str, Any], timeout: float | None
    ) -> Callable[[], Any]:
        """Gives what starts the call. The request is made once, so a retry is the very same."""
        service, _, method_name = name.partition("/")
        method = _codec.POOL.FindServiceByName(f"plimsoll.v1.{service}").methods_by_name[
            method_name
        ]
        request = _codec.message_class(method.input_type)()
        _codec.write(fields, request)
        sent = request.SerializeToString()
        # On the wire, every kind of call is a stream each way.
        start = self.channel.stream_stream(
            f"/plimsoll.v1.{name}",
            response_deserializer=_codec.message_class(method.output_type).FromString,
        )
        return lambda: start(iter([sent]), timeout=timeout, metadata=self.metadata)

    def _pauses(self) -> Iterator[float]:
        """Begins at the first failure."""
        end, pause = time.monotonic() + self.retry_for, 0.05
        while (left := end - time.monotonic()) > 0:
            yield min(left, pause * random.uniform(0.5, 1))
            pause = min(1.0, 2 * pause)

    @staticmethod
    def _wait_or_raise(failure: Any, pauses: Iterator[float]) -> None:
        error = _error_of(failure)
        pause = next(pauses, None) if isinstance(error, NoAnswer) else None
        if pause is None:
            raise error from None
        time.sleep(pause)

    def call(self, name: str, fields: Mapping[str, Any], timeout: float) -> Any:
        """Gives the response, or all its pages merged."""
        start, pauses = self._prepare(name, fields, timeout), self._pauses()
        while True:
            try:
                whole, *pages = start()
            except grpc.RpcError as failure:
                self._wait_or_raise(failure, pauses)
                continue
            for page in pages:
                whole.MergeFrom(page)
            return whole

    def follow(self, name: str, fields: Mapping[str, Any]) -> Generator[Any, None, None]:
        """Gives the pages of a stream with no end, and opens it again when it breaks."""
        start, pauses = self._prepare(name, fields, None), self._pauses()
        while True:
            stream = start()
            try:
                for page in stream:
                    pauses = self._pauses()
                    yield page
            except grpc.RpcError as failure:
                self._wait_or_raise(failure, pauses)
            finally:
                stream.cancel()
