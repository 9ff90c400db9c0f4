"""The client. Each method makes the call of the same name in the proto files, which describe it.

The methods are in gateway_calls.py, member_calls.py and operator_calls.py, by who calls them.
"""

from plimsoll._connection import Connections, Path
from plimsoll._router import Router
from plimsoll.gateway_calls import GatewayCalls
from plimsoll.member_calls import MemberCalls
from plimsoll.operator_calls import OperatorCalls


class Client(GatewayCalls, MemberCalls, OperatorCalls):
    """A thread-safe client of a server or a cluster. `address` may list several, with commas.

    A call that gets no answer within `timeout` seconds is sent again, for `retry_for` seconds. That
    is safe, since every change carries your `id` and is made once. A token or a TLS file that is
    not given comes from PLIMSOLL_TOKEN, PLIMSOLL_TLS_CA, PLIMSOLL_TLS_CERT or PLIMSOLL_TLS_KEY.
    """

    def __init__(
        self,
        address: str = "127.0.0.1:7460",
        *,
        token: str | None = None,
        tls_ca: Path | None = None,
        tls_cert: Path | None = None,
        tls_key: Path | None = None,
        timeout: float = 10.0,
        retry_for: float = 10.0,
    ) -> None:
        connections = Connections(token, (tls_ca, tls_cert, tls_key))
        super().__init__(Router(address, connections, timeout, retry_for), timeout)

    def close(self) -> None:
        self._router.connections.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
