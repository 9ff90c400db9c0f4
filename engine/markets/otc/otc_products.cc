#include "plimsoll/engine/markets/otc/otc_products.h"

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
    PLIMSOLL_ASSIGN(const Leg leg, Scheduled(own, own, index));
    if (index != nullptr) AddFloating(leg, *index, -sign_, NumberOf(deal_.spread));
    AddFixed(leg, 0, sign_);
    return absl::OkStatus();
  }

  absl::Status Basis(const Leg& own) {
    PLIMSOLL_ASSIGN(const RateIndex* first, IndexOn(own, "index", deal_.index));
    PLIMSOLL_ASSIGN(const RateIndex* second, IndexOn(own, "other_index", deal_.other_index));
    PLIMSOLL_ASSIGN(const Leg first_leg, Scheduled(own, own, first));
    PLIMSOLL_ASSIGN(const Leg second_leg, Scheduled(own, own, second));
    if (first != nullptr) AddFloating(first_leg, *first, sign_, NumberOf(deal_.spread));
    if (second != nullptr) AddFloating(second_leg, *second, -sign_, 0);
    return absl::OkStatus();
  }

  absl::Status CrossCurrency(const Leg& own) {
    PLIMSOLL_ASSIGN(const Leg other, OtherLeg(own));
    PLIMSOLL_ASSIGN(const RateIndex* first, IndexOn(own, "index", deal_.index));
    PLIMSOLL_ASSIGN(const RateIndex* second, IndexOn(other, "other_index", deal_.other_index));
    PLIMSOLL_ASSIGN(const Leg first_leg, Scheduled(own, other, first != nullptr ? first : second));
    PLIMSOLL_ASSIGN(const Leg second_leg,
                    Scheduled(other, own, second != nullptr ? second : first));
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
    const Currency& currency = market_.currencies[id];
    const auto special = currency.discount_under_csa.find(csa_);
    if (special != currency.discount_under_csa.end())
      return Leg{.currency = id, .discount = special->second};
    if (currency.discount) return Leg{.currency = id, .discount = *currency.discount};
    return BadInput("{}: {} has no discount curve; set `discount` under [currency.{}]", field,
                    currency.name, currency.name);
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

  // The leg with the deal's schedule. The frequency defaults to the tenor of the index `pace`, or
  // to a year if that is null or an overnight index.
  absl::StatusOr<Leg> Scheduled(Leg leg, const Leg& other, const RateIndex* pace) const {
    leg.joint_with = other.currency;
    leg.start = resolved_.start;
    leg.end = resolved_.end;
    leg.frequency = deal_.frequency.value_or(pace != nullptr && !pace->overnight ? pace->tenor
                                                                                 : Tenor::Years(1));
    leg.settled_through = settled_through_;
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
    if (spread != 0) legs_.push_back({leg, weight * spread * kPercent});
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
    form.optional |= Fields({"start", "csa", "margin", "unsettled_from"});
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
                .optional = Fields({"spread", "frequency", "day_count", "roll"})},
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
                .optional = Fields({"spread", "frequency", "roll"})},
               Currencies::kOne, &LegWriter::Basis),
    OtcProduct({.product = Product::kXccy,
                .sides = kPayOrReceive,
                .required = Fields({"other_notional"}),
                .optional = Fields({"rate", "index", "spread", "other_currency", "other_rate",
                                    "other_index", "frequency", "day_count", "roll"}),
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
  if (product->currencies == Currencies::kOne) return DealCalendar(market, own, own, changes_seen);
  PLIMSOLL_ASSIGN(const CurrencyId other,
                  CurrencyOrBase(market, "other_currency", deal.other_currency));
  return DealCalendar(market, own, other, changes_seen);
}

absl::StatusOr<ResolvedTerms> ResolveDates(const MarketData& market, const Deal& deal) {
  ResolvedTerms resolved{.calendar_changes_seen =
                             static_cast<uint32_t>(market.former_calendars.size())};
  PLIMSOLL_ASSIGN(const DealCalendar calendar,
                  CalendarOf(market, deal, resolved.calendar_changes_seen));
  PLIMSOLL_ASSIGN(const Date owed_from,
                  ResolveStartAndEnd(deal, market.as_of, calendar.today(),
                                     OnHoliday::kModifiedFollowing, resolved));
  resolved.settled_through = calendar.LastMovingTo(owed_from - 1);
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
