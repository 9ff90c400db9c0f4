"""The types that calls take. The proto files give each field's meaning and unit."""

import datetime
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from typing import Literal

# A number is never a float, which cannot hold most amounts exactly.
Number = Decimal | int | str
When = datetime.date | str  # A string is a date such as "2025-09-30", or a tenor such as "3M".
Level = Number  # A rate or a price may also be "par", at which the deal is worth nothing.

Product = Literal[
    "irs",
    "fx_forward",
    "payment",
    "basis",
    "xccy",
    "fx_swap",
    "fx_option",
    "listed",
    "commodity_forward",
    "commodity_swap",
    "fra",
]
Trading = Literal["open", "trade_out_only", "suspended"]


@dataclass(frozen=True)
class Deal:
    """The terms of a trade or an order. Rates and spreads are in percent.

    A deal needs a side, and a product or a convention that supplies one.
    """

    product: Product | None = None
    side: Literal["buy", "sell", "pay", "receive"] | None = None
    currency: str = ""
    notional: Number | None = None
    start: When | None = None
    end: When | None = None
    rate: Level | None = None
    price: Level | None = None
    index: str = ""
    spread: Number | None = None
    frequency: str = ""
    day_count: Literal["act_365f", "act_360", "act_act", "30e_360", "30_360"] | None = None
    roll: Literal["end_of_month"] | None = None
    other_currency: str = ""
    csa: str = ""
    margin: Number | None = None
    other_notional: Number | None = None
    other_rate: Number | None = None
    other_index: str = ""
    far_price: Number | None = None
    type: Literal["call", "put"] | None = None
    strike: Number | None = None
    instrument: str = ""
    quantity: Number | None = None
    unsettled_from: When | None = None
    fixed_frequency: str = ""
    other_frequency: str = ""
    stub: Literal["short_first", "long_first", "short_last", "long_last"] | None = None
    payment_lag: int | None = None
    calendar: str = ""
    convention: str = ""


# The commands of a batch or a stream. Each takes the arguments of the method of the same name.


@dataclass(frozen=True)
class CheckOrder:
    account: str
    deal: Deal


@dataclass(frozen=True)
class PlaceOrder:
    """On a stream that has a session, leave `session` empty."""

    account: str
    deal: Deal
    _: KW_ONLY
    id: str
    good_until: When | None = None
    session: str = ""


@dataclass(frozen=True)
class AmendOrder:
    account: str
    order_id: str
    _: KW_ONLY
    id: str
    notional: Number | None = None
    price: Number | None = None


@dataclass(frozen=True)
class CancelOrder:
    account: str
    order_id: str
    _: KW_ONLY
    id: str


@dataclass(frozen=True)
class FillOrder:
    account: str
    order_id: str
    notional: Number
    _: KW_ONLY
    id: str
    price: Number | None = None


@dataclass(frozen=True)
class BookTrade:
    account: str
    deal: Deal
    _: KW_ONLY
    id: str


@dataclass(frozen=True)
class CancelTrade:
    account: str
    trade_id: str
    _: KW_ONLY
    id: str


@dataclass(frozen=True)
class TerminateTrade:
    account: str
    trade_id: str
    _: KW_ONLY
    id: str
    payment: Number | None = None
    notional: Number | None = None


Command = (
    CheckOrder
    | PlaceOrder
    | AmendOrder
    | CancelOrder
    | FillOrder
    | BookTrade
    | CancelTrade
    | TerminateTrade
)


@dataclass(frozen=True)
class Smile:
    """The parameters of a future's volatility smile. They are not amounts, so they are floats."""

    s: float = 0.0
    a: float = 0.0
    b: float = 0.0
    c: float = 0.0
    d: float = 0.0
    e: float = 0.0


@dataclass(frozen=True)
class FutureListing:
    instrument: str
    _: KW_ONLY
    expiry: datetime.date | str
    settlement_price: Number
    limit: Number
    tick: Number
    tick_value: Number
    underlying: str = ""
    min_margin: Number | None = None
    fx_addon: Number | None = None
    model: Literal["black", "bachelier"] = "black"
    smile: Smile | None = None


@dataclass(frozen=True)
class OptionListing:
    instrument: str
    _: KW_ONLY
    future: str
    type: Literal["call", "put"]
    strike: Number
    expiry: datetime.date | str
    style: Literal["margined", "premium"] = "margined"
    volatility: Number | None = None
    settlement_price: Number | None = None
