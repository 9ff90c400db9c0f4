"""The types that the risk calls return. risk.proto gives each field's meaning and unit."""

from dataclasses import dataclass, field
from decimal import Decimal

from plimsoll.answers import AccountLimit, CallRecord, CollateralResult, Decision


@dataclass(frozen=True)
class FactorMove:
    factor: str
    change: Decimal
    unit: str


@dataclass(frozen=True)
class TailScenario:
    name: str
    rank: int
    result: Decimal
    weight: Decimal
    moves: list[FactorMove]


@dataclass(frozen=True)
class SetTail:
    set: str
    group: int
    scenarios: int
    measure: Decimal
    worst: list[TailScenario]
    lowest: Decimal
    highest: Decimal
    counts: list[int]


@dataclass(frozen=True)
class Contribution:
    kind: str
    account: str
    name: str
    value: Decimal
    risk: Decimal
    event: Decimal
    concentration: Decimal
    margin: Decimal
    total: Decimal


@dataclass(frozen=True)
class GroupResults:
    future: str
    prices: list[Decimal]
    volatility_multipliers: list[Decimal]
    results: list[Decimal]


@dataclass(frozen=True)
class Explanation:
    limit: AccountLimit
    binding: str | None
    tails: list[SetTail]
    contributions: list[Contribution]
    groups: list[GroupResults]


@dataclass(frozen=True)
class WhatIfResult:
    before: AccountLimit
    after: AccountLimit
    trade_values: list[Decimal]
    collateral: list[CollateralResult]


@dataclass(frozen=True)
class LargestSize:
    size: Decimal
    decision: Decision | None
    refusal: Decision | None
    other_notional: Decimal | None
    market_version: int


@dataclass(frozen=True)
class StressedCode:
    account: str
    value: Decimal
    loss: Decimal
    uncovered: Decimal
    member: str = ""
    group: str = ""


@dataclass(frozen=True)
class StressedGroup:
    """The codes that would default together: a group's, a lone member's, or one with no member."""

    name: str
    codes: list[str]
    uncovered: Decimal


@dataclass(frozen=True)
class StressResult:
    codes: list[StressedCode]
    two_largest: Decimal
    market_version: int
    faulty: list[str] = field(default_factory=list, hash=False)
    groups: list[StressedGroup] = field(default_factory=list, hash=False)
    two_largest_groups: Decimal = Decimal(0)


@dataclass(frozen=True)
class LimitUpdate:
    account: str
    code: str
    event: str
    limit: Decimal
    funds: Decimal
    use: Decimal | None
    warning: Decimal | None
    margin_call: bool
    trading: str
    market_version: int
    unix_micros: int
    member: str = ""
    closed: bool = False
    calls: list[CallRecord] = field(default_factory=list, hash=False)
    flagged_fills: int = 0
