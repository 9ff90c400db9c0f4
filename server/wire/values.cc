#include "plimsoll/server/wire/values.h"

#include <algorithm>
#include <cstdlib>
#include <limits>

namespace plimsoll::wire {
namespace {

static_assert(v1::Product_MAX == NamesOf(Product{}).size());
static_assert(v1::Side_MAX == NamesOf(Side{}).size());
static_assert(v1::DayCount_MAX == NamesOf(DayCount{}).size());
static_assert(v1::OptionType_MAX == NamesOf(OptionType{}).size());
static_assert(v1::Roll_MAX == NamesOf(Roll{}).size());

absl::StatusOr<Tenor> ReadTenor(const std::string& text) {
  if (const std::optional<Tenor> tenor = Tenor::Parse(text)) return *tenor;
  return BadInput("{} is not a tenor such as 3M", Quote(text));
}

void WriteWhen(const When& when, v1::When* out) {
  if (const auto* tenor = std::get_if<Tenor>(&when)) {
    out->set_tenor(tenor->ToString());
  } else {
    Write(std::get<Date>(when), out->mutable_date());
  }
}

void WriteLevel(const Level& level, v1::Level* out) {
  if (const auto* value = std::get_if<Decimal>(&level)) {
    Write(*value, out->mutable_value());
  } else {
    out->set_par(true);
  }
}

absl::Status ReadWhen(const v1::When& message, std::optional<When>& out) {
  if (message.has_date()) return Read(message.date(), out.emplace().emplace<Date>());
  if (!message.has_tenor()) return BadInput("needs a date or a tenor");
  PLIMSOLL_ASSIGN(out, ReadTenor(message.tenor()));
  return absl::OkStatus();
}

absl::Status ReadLevel(const v1::Level& message, std::optional<Level>& out) {
  if (message.has_value()) return Read(message.value(), out.emplace().emplace<Decimal>());
  if (!message.par()) return BadInput("needs a value, or par set to true");
  out = Par();
  return absl::OkStatus();
}

}  // namespace

void Write(Decimal value, v1::Decimal* out) {
  // What does not fit is far past every limit, and must not wrap round to something that is not.
  constexpr Int128 kMost = std::numeric_limits<int64_t>::max();
  out->set_units(
      static_cast<int64_t>(std::clamp(value.nanos() / Decimal::kNanosPerUnit, -kMost, kMost)));
  out->set_nanos(static_cast<int32_t>(value.nanos() % Decimal::kNanosPerUnit));
}

void Write(Money value, v1::Decimal* out) { Write(value.amount(), out); }

void Write(Date date, v1::Date* out) {
  const Date::Civil civil = date.ToCivil();
  out->set_year(civil.year);
  out->set_month(civil.month);
  out->set_day(civil.day);
}

void Write(const Deal& deal, v1::Deal* out) {
  out->set_product(ToWire<v1::Product>(deal.product));
  out->set_side(ToWire<v1::Side>(deal.side));
  out->set_currency(deal.currency);
  if (deal.notional) Write(*deal.notional, out->mutable_notional());
  if (deal.start) WriteWhen(*deal.start, out->mutable_start());
  if (deal.end) WriteWhen(*deal.end, out->mutable_end());
  if (deal.rate) WriteLevel(*deal.rate, out->mutable_rate());
  if (deal.price) WriteLevel(*deal.price, out->mutable_price());
  out->set_index(deal.index);
  if (deal.spread) Write(*deal.spread, out->mutable_spread());
  if (deal.frequency) out->set_frequency(deal.frequency->ToString());
  out->set_day_count(ToWire<v1::DayCount>(deal.day_count));
  out->set_roll(ToWire<v1::Roll>(deal.roll));
  out->set_other_currency(deal.other_currency);
  out->set_csa(deal.csa);
  if (deal.margin) Write(*deal.margin, out->mutable_margin());
  if (deal.other_notional) Write(*deal.other_notional, out->mutable_other_notional());
  if (deal.other_rate) Write(*deal.other_rate, out->mutable_other_rate());
  if (deal.far_price) Write(*deal.far_price, out->mutable_far_price());
  if (deal.strike) Write(*deal.strike, out->mutable_strike());
  out->set_other_index(deal.other_index);
  out->set_type(ToWire<v1::OptionType>(deal.type));
  out->set_instrument(deal.instrument);
  if (deal.quantity) Write(*deal.quantity, out->mutable_quantity());
  if (deal.unsettled_from) WriteWhen(*deal.unsettled_from, out->mutable_unsettled_from());
}

absl::Status Read(const v1::Decimal& message, Decimal& out) {
  const int64_t nanos = message.nanos();
  if (std::abs(nanos) >= Decimal::kNanosPerUnit || (message.units() > 0 && nanos < 0) ||
      (message.units() < 0 && nanos > 0)) {
    return BadInput("nanos must be below 10^9 in size, and have the sign of units");
  }
  out = Decimal(message.units()) + Decimal::FromNanos(nanos);
  return absl::OkStatus();
}

absl::Status Read(const v1::Decimal& message, Money& out) {
  Decimal amount;
  PLIMSOLL_TRY(Read(message, amount));
  out = Money(amount);
  return absl::OkStatus();
}

absl::Status Read(const v1::Date& message, Date& out) {
  const std::optional<Date> date = Date::FromCivil(message.year(), message.month(), message.day());
  if (!date) {
    return BadInput("{}-{}-{} is not a date from {} to {}", message.year(), message.month(),
                    message.day(), Date::kFirstYear, Date::kLastYear);
  }
  out = *date;
  return absl::OkStatus();
}

absl::Status Read(const v1::Deal& message, Deal& out) {
  PLIMSOLL_TRY(CheckAllKnown(message));
  PLIMSOLL_TRY(ReadEnum("product", message.product(), out.product));
  PLIMSOLL_TRY(ReadEnum("side", message.side(), out.side));
  out.currency = message.currency();
  PLIMSOLL_READ_FIELD(message, notional, out.notional);
  if (message.has_start()) PLIMSOLL_TRY(At("start", ReadWhen(message.start(), out.start)));
  if (message.has_end()) PLIMSOLL_TRY(At("end", ReadWhen(message.end(), out.end)));
  if (message.has_rate()) PLIMSOLL_TRY(At("rate", ReadLevel(message.rate(), out.rate)));
  if (message.has_price()) PLIMSOLL_TRY(At("price", ReadLevel(message.price(), out.price)));
  out.index = message.index();
  PLIMSOLL_READ_FIELD(message, spread, out.spread);
  if (!message.frequency().empty()) {
    const absl::StatusOr<Tenor> frequency = ReadTenor(message.frequency());
    PLIMSOLL_TRY(At("frequency", frequency.status()));
    out.frequency = *frequency;
  }
  PLIMSOLL_TRY(ReadEnum("day_count", message.day_count(), out.day_count));
  PLIMSOLL_TRY(ReadEnum("roll", message.roll(), out.roll));
  out.other_currency = message.other_currency();
  out.csa = message.csa();
  PLIMSOLL_READ_FIELD(message, margin, out.margin);
  PLIMSOLL_READ_FIELD(message, other_notional, out.other_notional);
  PLIMSOLL_READ_FIELD(message, other_rate, out.other_rate);
  PLIMSOLL_READ_FIELD(message, far_price, out.far_price);
  PLIMSOLL_READ_FIELD(message, strike, out.strike);
  out.other_index = message.other_index();
  out.instrument = message.instrument();
  PLIMSOLL_READ_FIELD(message, quantity, out.quantity);
  if (message.has_unsettled_from())
    PLIMSOLL_TRY(At("unsettled_from", ReadWhen(message.unsettled_from(), out.unsettled_from)));
  return ReadEnum("type", message.type(), out.type);
}

absl::Status CheckAllKnown(const google::protobuf::Message& message) {
  const auto& unknown = message.GetReflection()->GetUnknownFields(message);
  if (unknown.empty()) return absl::OkStatus();
  return BadInput("{}: has field number {}, which this release does not know",
                  message.GetDescriptor()->name(), unknown.field(0).number());
}

}  // namespace plimsoll::wire
