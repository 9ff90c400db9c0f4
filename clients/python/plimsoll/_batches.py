"""Runs a list of commands: splits it by shard, and sends again what a shard has turned away."""

import abc
import itertools
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, cast

from plimsoll import _codec, answers, commands
from plimsoll._connection import Request, error_in
from plimsoll._router import Router
from plimsoll.errors import BadRequest, NoAnswer, PlimsollError

Result = answers.Outcome | PlimsollError

_LARGEST_BATCH = 1000
_COMMAND = _codec.message_class(_codec.POOL.FindMessageTypeByName("plimsoll.v1.Command"))
# For each kind: its field in Command and in Outcome, where its answer is, and the answer's type.
_KINDS: dict[type, tuple[str, str | None, type[answers.Outcome]]] = {
    commands.CheckOrder: ("check_order", "decision", answers.Decision),
    commands.PlaceOrder: ("place_order", "decision", answers.Decision),
    commands.AmendOrder: ("amend_order", "decision", answers.Decision),
    commands.CancelOrder: ("cancel_order", None, answers.CancelResult),
    commands.FillOrder: ("fill_order", "result", answers.TradeResult),
    commands.BookTrade: ("book_trade", "result", answers.TradeResult),
    commands.CancelTrade: ("cancel_trade", "result", answers.TradeEndResult),
    commands.TerminateTrade: ("terminate_trade", "result", answers.TradeEndResult),
}


class _Entry:
    """One command. Its `result` is None for as long as it has yet to be sent, or sent again."""

    def __init__(self, command: commands.Command) -> None:
        if type(command) not in _KINDS:
            raise TypeError(f"a {type(command).__name__} is not a command")
        self._kind, self._answer_field, self._answer_type = _KINDS[type(command)]
        self.account = command.account or ""
        self.message = _COMMAND()
        self.result: Result | None = None
        try:
            _codec.write(command, getattr(self.message, self._kind))
        except BadRequest as error:
            self.result = error

    def read(self, outcome: Any) -> Result:
        if error := error_in(outcome):
            return error
        response = getattr(outcome, self._kind)
        answer = getattr(response, self._answer_field) if self._answer_field else response
        return cast(answers.Outcome, _codec.read(answer, self._answer_type))


class Dispatcher(abc.ABC):
    """What a batch and a stream share. They differ in how commands reach a shard."""

    def __init__(self, router: Router) -> None:
        self._router = router
        self._homes: dict[str, tuple[str, str]] = {}  # An account's shard, and its primary.

    @abc.abstractmethod
    def _send(self, shard: str, address: str, messages: list[Any]) -> list[Any]:
        """Gives an Outcome for each Command. After a NoAnswer they are all sent again."""

    def run(self, given: Iterable[commands.Command]) -> list[Result]:
        entries = [_Entry(command) for command in given]
        try:
            self._router.retry(lambda: self._attempt([one for one in entries if not one.result]))
        except PlimsollError as error:
            return [entry.result or error for entry in entries]
        return [entry.result for entry in entries if entry.result]

    def _split(self, entries: list[_Entry]) -> dict[tuple[str, str], list[_Entry]]:
        found = {}
        if unknown := list({entry.account for entry in entries} - self._homes.keys()):
            layout = self._router.locate(unknown)
            for account, (shard, is_open) in zip(unknown, layout.homes):
                found[account] = shard, layout.primaries[shard]
                if is_open:
                    self._homes[account] = found[account]
        by_home = defaultdict(list)
        for entry in entries:
            by_home[found.get(entry.account) or self._homes[entry.account]].append(entry)
        return by_home

    def _attempt(self, entries: list[_Entry]) -> None:
        """Sends each entry at most once, and raises NoAnswer if any is still pending."""
        # Once an account's command has to be sent again, its later ones wait behind it.
        held: dict[str, PlimsollError] = {}
        for (shard, address), own in self._split(entries).items():
            ready = (entry for entry in own if entry.account not in held)
            while part := list(itertools.islice(ready, _LARGEST_BATCH)):
                try:
                    outcomes = self._send(shard, address, [entry.message for entry in part])
                except NoAnswer as error:
                    held |= {entry.account: error for entry in own if not entry.result}
                    break
                for entry, outcome in zip(part, outcomes, strict=True):
                    self._settle(entry, entry.read(outcome), held)
        for account in held:
            self._homes.pop(account, None)
        if held:
            raise next(iter(held.values()))

    @staticmethod
    def _settle(entry: _Entry, result: Result, held: dict[str, PlimsollError]) -> None:
        if isinstance(result, PlimsollError):
            if result.code == "UNAVAILABLE":
                held.setdefault(entry.account, result)
            # Another error may be due to the held command, such as a cancellation's NOT_FOUND.
            if entry.account in held:
                return
        entry.result = result


class Batch(Dispatcher):
    def __init__(self, router: Router, timeout: float) -> None:
        super().__init__(router)
        self._timeout = timeout

    def _send(self, shard: str, address: str, messages: list[Any]) -> list[Any]:
        request = Request("GatewayService/ExecuteBatch", {"commands": messages})
        return list(self._router.call_on(address, request, self._timeout).outcomes)
