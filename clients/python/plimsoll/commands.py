"""The types that calls take. The proto files give each field's meaning and unit."""

import datetime
from dataclasses import dataclass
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
