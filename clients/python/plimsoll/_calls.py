"""What the three groups of the client's methods share."""

from collections.abc import Iterable
from typing import Any

from plimsoll._connection import Request
from plimsoll._router import Router, unavailable

LONG_TIMEOUT = 1800.0  # Lists, stresses, transfers and changes of market get these seconds.


def names(given: Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def check_one_market(responses: list[Any]) -> None:
    if len({response.market_version for response in responses}) > 1:
        raise unavailable("the shards are on different markets")


class Calls:
    def __init__(self, router: Router, timeout: float) -> None:
        self._router = router
        self._timeout = timeout

    def _call(self, name: str, timeout: float | None = None, /, **fields: Any) -> Any:
        """Sends a request with these fields to the shard of its account, and gives the response."""
        accounts = (fields.get("account") or "", fields.get("parent") or "")
        return self._router.to_home(Request(name, fields), timeout or self._timeout, *accounts)

    def _long_call(self, name: str, /, **fields: Any) -> Any:
        return self._call(name, LONG_TIMEOUT, **fields)
