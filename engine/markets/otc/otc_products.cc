#include "plimsoll/engine/markets/otc/otc_products.h"

#include "plimsoll/engine/markets/otc/conventions.h"

namespace plimsoll {
namespace {

double NumberOf(const std::optional<Decimal>& value) { return value ? value->ToDouble() : 0; }

// Writes the legs of one deal. Each product has a method, which takes a leg that has only the
// currency and the discount curve of the deal's own `currency`.
class LegWriter {
 public:
  LegWriter(const MarketData& market, const Deal& deal, const ResolvedTerms& resolved,
            DealCalendar calendar)
      : market_(market),
        deal_(deal),
        resolved_(resolved),
        calendar_(calendar),
        settled_through_(SettledThrough(market, calendar, resolved)),
        sign_(deal.side == Side::kBuy || deal.side == Side::kReceive ? 1 : -1) {}

  using WriteProduct = absl::Status (LegWriter::*)(const Leg& own);

  absl::StatusOr<WeightedLegs> Write(WriteProduct product) {
    PLIMSOLL_ASSIGN(csa_, CurrencyOrBase(market_, "csa", deal_.csa));
    PLIMSOLL_ASSIGN(const Leg own, LegIn("currency", deal_.currency));
    if (UsesStart(deal_) && resolved_.end <= resolved_.start) {
      return BadInput("end: {} is not after the start, {}", resolved_.end.ToString(),
                      resolved_.start.ToString());
    }
    PLIMSOLL_TRY((this->*product)(own));
    return legs_;
  }

  absl::Status Swap(const Leg& own) {
    PLIMSOLL_ASSIGN(const RateIndex* index, IndexOn(own, "index", deal_.index));
    PLIMSOLL_ASSIGN(const Leg floating, Scheduled(own, index));
    PLIMSOLL_ASSIGN(const Leg fixed, Scheduled(own, index, deal_.fixed_frequency));
    if (index != nullptr) AddFloating(floating, *index, -sign_, NumberOf(deal_.spread));
    AddFixed(fixed, 0, sign_);
    return absl::OkStatus();
  }

  absl::Status ForwardRate(const Leg& own) {
    PLIMSOLL_ASSIGN(const RateIndex* index, IndexOn(own, "index", deal_.index));
    if (index == nullptr || index->overnight)
      return BadInput("index: an FRA pays in advance, so it cannot be on an overnight index");
    PLIMSOLL_ASSIGN(Leg leg, Scheduled(own, index, Tenor()));
    leg.in_advance = true;
    AddFloating(leg, *index, -sign_, 0);
    leg.index = legs_.back().leg.index;
    AddFixed(leg, 0, sign_);
    return absl::OkStatus();
  }

  absl::Status Basis(const Leg& own) {
    PLIMSOLL_ASSIGN(const RateIndex* first, IndexOn(own, "index", deal_.index));
    PLIMSOLL_ASSIGN(const RateIndex* second, IndexOn(own, "other_index", deal_.other_index));
    PLIMSOLL_ASSIGN(const Leg first_leg, Scheduled(own, first));
    PLIMSOLL_ASSIGN(const Leg second_leg, Scheduled(own, second, deal_.other_frequency));
    if (first != nullptr) AddFloating(first_leg, *first, sign_, NumberOf(deal_.spread));
    if (second != nullptr) AddFloating(second_leg, *second, -sign_, 0);
    return absl::OkStatus();
  }

  absl::Status CrossCurrency(const Leg& own) {
    PLIMSOLL_ASSIGN(const Leg other, OtherLeg(own));
    PLIMSOLL_ASSIGN(const RateIndex* first, IndexOn(own, "index", deal_.index));
    PLIMSOLL_ASSIGN(const RateIndex* second, IndexOn(other, "other_index", deal_.other_index));
    PLIMSOLL_ASSIGN(const Leg first_leg, Scheduled(own, first != nullptr ? first : second));
    PLIMSOLL_ASSIGN(const Leg second_leg,
                    Scheduled(other, second != nullptr ? second : first, deal_.other_frequency));
    const double other_weight = -sign_ * NumberOf(deal_.other_notional) / NumberOf(deal_.notional);
    if (first != nullptr) {
      AddFloating(first_leg, *first, sign_, NumberOf(deal_.spread));
    } else {
      AddFixed(first_leg, 0, sign_);
    }
    if (second != nullptr) {
      AddFloating(second_leg, *second, other_weight, 0);
    } else {
      AddFixed(second_leg, other_weight * NumberOf(deal_.other_rate), 0);
    }
    // Whoever receives interest in a currency has lent it.
    for (const auto& [date, direction] : {std::pair{resolved_.start, -1.0}, {resolved_.end, 1.0}}) {
      legs_.push_back({PaidOn(own, date), direction * sign_});
      legs_.push_back({PaidOn(other, date), direction * other_weight});
    }
    return absl::OkStatus();
  }

  absl::Status Exchange(const Leg& own) {
    PLIMSOLL_ASSIGN(const Leg other, OtherLeg(own));
    const Date end = resolved_.end;
    const Date near = deal_.far_price ? resolved_.start : end;
    legs_.push_back({PaidOn(own, near), sign_});
    legs_.push_back({PaidOn(other, near), 0, -sign_});
    if (!deal_.far_price) return absl::OkStatus();
    legs_.push_back({PaidOn(own, end), -sign_});
    legs_.push_back({PaidOn(other, end), sign_ * NumberOf(deal_.far_price)});
    return absl::OkStatus();
  }

  absl::Status Option(const Leg& own) {
    PLIMSOLL_ASSIGN(const Leg base, OtherLeg(own));
    const Currency& currency = market_.currencies[own.currency];
    if (currency.volatility.empty())
      return BadInput("currency: an option on {0} needs [vol.{0}]", currency.name);
    Leg option = PaidOn(own, resolved_.end);
    option.kind = LegKind::kOption;
    option.base_discount = base.discount;
    option.call = deal_.type == OptionType::kCall;
    option.strike = NumberOf(deal_.strike);
    legs_.push_back({option, sign_});
    if (deal_.price && !resolved_.cleared) legs_.push_back({Leg(), 0, -sign_});
    return absl::OkStatus();
  }

  absl::Status Payment(const Leg& own) {
    const Leg paid = PaidOn(own, resolved_.end);
    if (deal_.rate) {
      const double years = YearFraction(deal_.day_count.value_or(DayCount::kActual365Fixed),
                                        calendar_.Adjust(resolved_.start), paid.end);
      legs_.push_back({paid, 0, sign_ * years * kPercent});
    } else {
      legs_.push_back({paid, sign_});
    }
    return absl::OkStatus();
  }

 private:
  // A leg with only its currency and discount curve set.
  absl::StatusOr<Leg> LegIn(std::string_view field, const std::string& name) const {
    PLIMSOLL_ASSIGN(const CurrencyId id, CurrencyOrBase(market_, field, name));
    const absl::StatusOr<CurveId> discount = DiscountCurveOf(market_.currencies[id], csa_);
    if (!discount.ok()) return At(field, discount.status());
    return Leg{.currency = id, .discount = *discount};
  }

  absl::StatusOr<Leg> OtherLeg(const Leg& own) const {
    PLIMSOLL_ASSIGN(const Leg other, LegIn("other_currency", deal_.other_currency));
    if (own.currency != other.currency) return other;
    return BadInput("currency: {} cannot be exchanged for itself",
                    market_.currencies[own.currency].name);
  }

  absl::StatusOr<const RateIndex*> IndexOn(const Leg& leg, std::string_view field,
                                           const std::string& name) const {
    if (name.empty()) return nullptr;
    const absl::StatusOr<IndexId> found = FindByName(market_.indices, name, "index");
    PLIMSOLL_TRY(At(field, found.status()));
    const RateIndex& index = market_.indices[*found];
    if (index.currency == leg.currency) return &index;
    return BadInput("{}: {} is in {}, not {}", field, index.name,
                    market_.currencies[index.currency].name, market_.currencies[leg.currency].name);
  }

  Leg PaidOn(Leg leg, Date unadjusted) const {
    leg.kind = LegKind::kPayment;
    leg.end = calendar_.Adjust(unadjusted);
    leg.settled = unadjusted <= settled_through_;
    return leg;
  }

  // The leg with the deal's schedule. Its frequency is `own_frequency`, or else the deal's, or else
  // the usual one for the index `pace`.
  absl::StatusOr<Leg> Scheduled(Leg leg, const RateIndex* pace,
                                std::optional<Tenor> own_frequency = std::nullopt) const {
    const auto [one, other] = calendar_.currencies();
    leg.joint_with = leg.currency == one ? other : one;
    leg.calendar = calendar_.named();
    leg.start = resolved_.start;
    leg.end = resolved_.end;
    leg.frequency = own_frequency.value_or(deal_.frequency.value_or(UsualFrequency(pace)));
    leg.stub = deal_.stub.value_or(Stub::kShortFirst);
    leg.payment_lag = static_cast<uint8_t>(deal_.payment_lag.value_or(0));
    leg.settled_through = resolved_.coupons_settled_through.value_or(settled_through_);
    leg.calendar_changes_seen = resolved_.calendar_changes_seen;
    leg.end_of_month = deal_.roll == Roll::kEndOfMonth && !resolved_.roll_ignored;
    if (deal_.roll == Roll::kEndOfMonth && leg.frequency.unit != Tenor::Unit::kMonths) {
      return BadInput("roll: eom needs a frequency in months or years");
    }
    return leg;
  }

  void AddFixed(Leg leg, double constant, double per_level) {
    leg.kind = LegKind::kAnnuity;
    leg.day_count = deal_.day_count.value_or(DayCount::kActual365Fixed);
    legs_.push_back({leg, constant * kPercent, per_level * kPercent});
  }

  void AddFloating(Leg leg, const RateIndex& index, double weight, double spread) {
    Leg floating = leg;
    floating.kind = LegKind::kFloating;
    floating.index = static_cast<IndexId>(&index - market_.indices.data());
    legs_.push_back({floating, weight});
    leg.kind = LegKind::kAnnuity;
    leg.day_count = index.day_count;
    if (spread != 0)
      legs_.push_back({.leg = leg, .constant = weight * spread * kPercent, .is_spread = true});
  }

  const MarketData& market_;
  const Deal& deal_;
  const ResolvedTerms& resolved_;
  const DealCalendar calendar_;
  const Date settled_through_;
  const double sign_;
  CurrencyId csa_ = MarketData::kBaseCurrency;
  WeightedLegs legs_;
};

absl::Status CheckCrossCurrency(const Deal& deal) {
  if (IsSet(deal.rate) == IsSet(deal.index))
    return BadInput("rate: xccy needs it or an index, not both");
  if (IsSet(deal.other_rate) == IsSet(deal.other_index))
    return BadInput("other_rate: xccy needs it or an other_index, not both");
  if (deal.spread && deal.rate) return BadInput("spread: goes with an index, not with a rate");
  return absl::OkStatus();
}

absl::Status CheckPayment(const Deal& deal) {
  if (deal.rate == Level(Par())) return BadInput("rate: a payment has no par rate");
  if (deal.rate && !deal.start) return BadInput("start: a payment of interest needs it");
  if (deal.day_count && !deal.rate) return BadInput("rate: a payment with a day_count needs it");
  return absl::OkStatus();
}

// A product in two currencies follows the calendars of both.
enum class Currencies : uint8_t { kOne, kTwo };

struct OtcProduct {
  // Adds to the form what all over-the-counter products share.
  constexpr OtcProduct(ProductForm own, Currencies currency_count, LegWriter::WriteProduct write)
      : form(own), currencies(currency_count), write_legs(write) {
    form.required |= Fields({"currency", "notional", "end"});
    form.optional |= Fields({"start", "csa", "margin", "unsettled_from", "calendar", "convention"});
    form.records_settled_flows = true;
    form.has_history = true;
  }

  ProductForm form;
  Currencies currencies;
  LegWriter::WriteProduct write_legs;
};

constexpr std::array kOtcProducts = {
    OtcProduct({.product = Product::kIrs,
                .sides = kPayOrReceive,
                .required = Fields({"rate", "index"}),
                .optional = Fields({"spread", "frequency", "fixed_frequency", "day_count", "roll",
                                    "stub", "payment_lag"})},
               Currencies::kOne, &LegWriter::Swap),
    OtcProduct({.product = Product::kFxForward,
                .sides = kBuyOrSell,
                .required = Fields({"price"}),
                .optional = Fields({"other_currency"})},
               Currencies::kTwo, &LegWriter::Exchange),
    OtcProduct({.product = Product::kPayment,
                .sides = kPayOrReceive,
                .optional = Fields({"rate", "day_count"}),
                .check = CheckPayment},
               Currencies::kOne, &LegWriter::Payment),
    OtcProduct({.product = Product::kBasis,
                .sides = kPayOrReceive,
                .required = Fields({"index", "other_index"}),
                .optional = Fields(
                    {"spread", "frequency", "other_frequency", "roll", "stub", "payment_lag"})},
               Currencies::kOne, &LegWriter::Basis),
    OtcProduct({.product = Product::kXccy,
                .sides = kPayOrReceive,
                .required = Fields({"other_notional"}),
                .optional = Fields({"rate", "index", "spread", "other_currency", "other_rate",
                                    "other_index", "frequency", "other_frequency", "day_count",
                                    "roll", "stub", "payment_lag"}),
                .check = CheckCrossCurrency},
               Currencies::kTwo, &LegWriter::CrossCurrency),
    OtcProduct({.product = Product::kFxSwap,
                .sides = kBuyOrSell,
                .required = Fields({"start", "price", "far_price"}),
                .optional = Fields({"other_currency"})},
               Currencies::kTwo, &LegWriter::Exchange),
    OtcProduct({.product = Product::kFxOption,
                .sides = kBuyOrSell,
                .required = Fields({"type", "strike"}),
                .optional = Fields({"price"}),
                .price = PriceKind::kPremium},
               Currencies::kTwo, &LegWriter::Option),
    OtcProduct(
        {.product = Product::kFra, .sides = kPayOrReceive, .required = Fields({"rate", "index"})},
        Currencies::kOne, &LegWriter::ForwardRate),
};

const OtcProduct* FindProduct(const Deal& deal) {
  for (const OtcProduct& product : kOtcProducts) {
    if (product.form.product == deal.product) return &product;
  }
  return nullptr;
}

absl::Status NotOverTheCounter() { return BadInput("product: is not traded over the counter"); }

}  // namespace

const ProductForm* OtcFormOf(const Deal& deal) {
  const OtcProduct* product = FindProduct(deal);
  return product != nullptr ? &product->form : nullptr;
}

absl::StatusOr<DealCalendar> CalendarOf(const MarketData& market, const Deal& deal,
                                        size_t changes_seen) {
  const OtcProduct* product = FindProduct(deal);
  if (product == nullptr) return NotOverTheCounter();
  PLIMSOLL_ASSIGN(const CurrencyId own, CurrencyOrBase(market, "currency", deal.currency));
  CurrencyId other = own;
  if (product->currencies != Currencies::kOne) {
    PLIMSOLL_ASSIGN(other, CurrencyOrBase(market, "other_currency", deal.other_currency));
  }
  if (!IsSet(deal.calendar)) return DealCalendar(market, own, other, changes_seen);
  const absl::StatusOr<CalendarId> named = FindByName(market.calendars, deal.calendar, "calendar");
  if (!named.ok()) return At("calendar", named.status());
  return DealCalendar(market, own, other, changes_seen, *named);
}

absl::StatusOr<ResolvedTerms> ResolveDates(const MarketData& market, const Deal& deal) {
  ResolvedTerms resolved{.calendar_changes_seen =
                             static_cast<uint32_t>(market.former_calendars.size())};
  PLIMSOLL_ASSIGN(const DealCalendar calendar,
                  CalendarOf(market, deal, resolved.calendar_changes_seen));
  int start_days = 0;
  if (IsSet(deal.convention)) {
    PLIMSOLL_ASSIGN(const Convention* convention, ConventionOf(market, deal));
    start_days = convention->start_days;
  }
  PLIMSOLL_ASSIGN(const Date owed_from,
                  ResolveStartAndEnd(deal, market.as_of, calendar.today(),
                                     OnHoliday::kModifiedFollowing, resolved, start_days));
  resolved.settled_through = calendar.LastMovingTo(owed_from - 1);
  if (const int lag = deal.payment_lag.value_or(0); lag > 0)
    resolved.coupons_settled_through = calendar.LastMovingTo(owed_from - 1, lag);
  return resolved;
}

Date SettledThrough(const MarketData& market, const DealCalendar& calendar,
                    const ResolvedTerms& resolved) {
  if (resolved.settled_through) return *resolved.settled_through;
  return calendar.LastMovingToAsTraded(market.unrecorded_until.value_or(market.as_of));
}

absl::StatusOr<WeightedLegs> LegsOf(const MarketData& market, const Deal& deal,
                                    const ResolvedTerms& resolved) {
  const OtcProduct* product = FindProduct(deal);
  if (product == nullptr) return NotOverTheCounter();
  PLIMSOLL_ASSIGN(const DealCalendar calendar,
                  CalendarOf(market, deal, resolved.calendar_changes_seen));
  return LegWriter(market, deal, resolved, calendar).Write(product->write_legs);
}

}  // namespace plimsoll
