"""The types that calls return. The proto files give each field's meaning and unit.

An enum's value is its name in lower case, without the prefix: "insufficient_limit".
"""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal

from plimsoll.commands import Deal


@dataclass(frozen=True)
class Decision:
    """The answer to an order. A refusal raises no exception, so look at `accepted`."""

    accepted: bool
    reason: str
    limit_after: Decimal | None
    reserved: Decimal | None
    limit_if_filled: Decimal | None
    standalone: Decimal | None
    repeated: bool
    market_version: int


@dataclass(frozen=True)
class CashCall:
    asset: str
    amount: Decimal


@dataclass(frozen=True)
class AccountLimit:
    account: str
    limit: Decimal
    value: Decimal
    historical: Decimal | None
    fhs: Decimal | None
    hypothetical: Decimal | None
    event: Decimal
    concentration: Decimal
    listed_margin: Decimal
    listed_cash: Decimal
    commodity_margin: Decimal
    commodity_value: Decimal
    limit_without_orders: Decimal
    margin_call: bool
    level: str
    parent: str
    allotment: Decimal | None
    trading: str
    market_version: int
    cash_calls: list[CashCall] = field(default_factory=list, hash=False)
    fault: str = ""
    member: str = ""
    group: str = ""


@dataclass(frozen=True)
class CallRecord:
    """A cash call in `asset`, or a margin call if that is empty."""

    account: str
    number: int
    asset: str
    amount: Decimal
    unix_micros: int
    deadline_unix_micros: int
    overdue: bool
    outcome: str
    ended_unix_micros: int | None
    outstanding: Decimal


@dataclass(frozen=True)
class TradeNote:
    ended: bool
    warning: str


@dataclass(frozen=True)
class TradeResult:
    """`flag` is None, unless a fill's order was cancelled, refused or is now overfilled."""

    value: Decimal
    limit: Decimal
    margin_call: bool
    repeated: bool
    market_version: int
    note: TradeNote | None = None
    flag: str | None = None


@dataclass(frozen=True)
class TradeEndResult:
    asset: str
    amount: Decimal
    limit: Decimal
    margin_call: bool
    repeated: bool
    market_version: int


@dataclass(frozen=True)
class CancelResult:
    cancelled_notional: Decimal
    limit: Decimal
    repeated: bool
    market_version: int


# The answer to a command of a batch or a stream.
Outcome = Decision | CancelResult | TradeResult | TradeEndResult


@dataclass(frozen=True)
class MassCancelResult:
    cancelled_orders: int
    repeated: bool


@dataclass(frozen=True)
class OrderStatus:
    code: str
    account: str
    id: str
    stage: str
    reason: str
    deal: Deal
    filled: Decimal
    open_notional: Decimal
    good_until: datetime.date | None
    session: str


@dataclass(frozen=True)
class OrderPage:
    """Open orders by code, account and id. `next_page_token` is empty on the last page."""

    orders: list[OrderStatus]
    next_page_token: str


@dataclass(frozen=True)
class CollateralResult:
    accepted: bool
    reason: str
    balance: Decimal
    limit: Decimal
    repeated: bool
    market_version: int


@dataclass(frozen=True)
class RestrictionResult:
    trading: str
    cancelled_orders: int
    limit: Decimal
    repeated: bool
    market_version: int


@dataclass(frozen=True)
class PostedAmount:
    asset: str
    amount: Decimal
    balance: Decimal


@dataclass(frozen=True)
class PostingResult:
    posted: list[PostedAmount]
    limit: Decimal
    margin_call: bool
    repeated: bool
    market_version: int


@dataclass(frozen=True)
class LimitChange:
    before: AccountLimit
    after: AccountLimit


@dataclass(frozen=True)
class TransferResult:
    """A transfer's or a close-out's effect. A refusal raises nothing, so look at `accepted`."""

    accepted: bool
    reason: str | None
    forced: bool
    sender: LimitChange
    receiver: LimitChange | None
    trades: int
    positions: int
    cancelled_orders: int
    posted: list[PostedAmount]
    renamed: dict[str, str]
    repeated: bool


@dataclass(frozen=True)
class ClosureResult:
    repeated: bool


@dataclass(frozen=True)
class Balance:
    asset: str
    amount: Decimal


@dataclass(frozen=True)
class HeldTrade:
    id: str
    deal: Deal
    value: Decimal


@dataclass(frozen=True)
class OpenOrder:
    id: str
    deal: Deal
    open_notional: Decimal
    trade_out: bool


@dataclass(frozen=True)
class ListedPosition:
    account: str
    instrument: str
    quantity: Decimal
    average_price: Decimal


@dataclass(frozen=True)
class Positions:
    collateral: list[Balance]
    trades: list[HeldTrade]
    orders: list[OpenOrder]
    listed: list[ListedPosition]
    market_version: int


@dataclass(frozen=True)
class StatementBalance:
    asset: str
    opening: Decimal
    closing: Decimal


@dataclass(frozen=True)
class StatementLine:
    trade_id: str
    date: datetime.date
    kind: str
    asset: str
    amount: Decimal
    section: str
    instrument: str


@dataclass(frozen=True)
class Statement:
    as_of: datetime.date
    limit: AccountLimit
    balances: list[StatementBalance]
    lines: list[StatementLine]
    cancelled_orders: list[str]


@dataclass(frozen=True)
class BaseMargin:
    instrument: str
    buy: Decimal
    sell: Decimal
    synthetic: Decimal | None
    settlement_price: Decimal
    lower_limit: Decimal | None
    upper_limit: Decimal | None


@dataclass(frozen=True)
class PriceMove:
    name: str
    before: Decimal
    after: Decimal


@dataclass(frozen=True)
class PlannedCall:
    """A call that a dry run foresees: a cash call in `asset`, or a margin call if that is empty."""

    account: str
    asset: str
    amount: Decimal


@dataclass(frozen=True)
class MarketPlan:
    """What a dry run found. With any of `faults`, the change itself would fail."""

    moves: list[PriceMove]
    calls: list[PlannedCall]
    faults: list[str]
    statements: list[Statement] = field(default_factory=list)


@dataclass(frozen=True)
class MarketResult:
    market_version: int
    as_of: datetime.date
    warnings: list[str]
    repeated: bool
    forced: list[str] = field(default_factory=list)
    plan: MarketPlan | None = None


@dataclass(frozen=True)
class PricesResult:
    """`refused` has the reason for each value that was left out. The others are in force."""

    market_version: int
    refused: dict[str, str]
    warnings: list[str]


@dataclass(frozen=True)
class AssetBalances:
    """The balances of the codes and of the house in one asset. The five add up to zero."""

    asset: str
    codes: Decimal
    outside: Decimal
    clearing: Decimal
    income: Decimal
    adjustments: Decimal


@dataclass(frozen=True)
class UnmatchedTrades:
    """Trades on the same terms whose two sides do not cancel out.

    The side and the size of `terms` are None. `net` is positive if more is bought than sold.
    """

    terms: Deal
    net: Decimal
    account: str
    trade_id: str


@dataclass(frozen=True)
class Reconciliation:
    as_of: datetime.date
    market_version: int
    assets: list[AssetBalances]
    unmatched: list[UnmatchedTrades]


@dataclass(frozen=True)
class Status:
    version: str
    instruction_set: str
    as_of: datetime.date
    base_currency: str
    scenarios: int
    accounts: int
    trades: int
    open_orders: int
    warnings: list[str]
    market_version: int
    prices_age_milliseconds: int | None = field(default=None, compare=False)
