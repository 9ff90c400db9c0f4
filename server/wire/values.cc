#include "plimsoll/server/wire/values.h"

#include <algorithm>
#include <cstdlib>
#include <limits>

#include "plimsoll/server/wire/codec.h"

namespace plimsoll::wire {
namespace {

// Reads or writes every field in the engine's one list of a deal's fields. Of several bad fields
// the first is reported, and the API has always looked at `type` last.
absl::Status CodeDeal(auto& value, auto& message) {
#define PLIMSOLL_CODE_DEAL_FIELD(cpp_type, name)     \
  if constexpr (std::string_view(#name) != "type") { \
    PLIMSOLL_CODE_FIELD(name, value.name, kRequired) \
  }
  PLIMSOLL_DEAL_FIELDS(PLIMSOLL_CODE_DEAL_FIELD)
#undef PLIMSOLL_CODE_DEAL_FIELD
  PLIMSOLL_CODE_FIELD(type, value.type, kRequired)
  return absl::OkStatus();
}

}  // namespace

void Write(Decimal value, v1::Decimal* out) {
  // A value beyond 64 bits is clamped. Wrapping round could turn it into one that passes a limit.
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

void Write(const When& when, v1::When* out) {
  if (const auto* tenor = std::get_if<Tenor>(&when)) {
    out->set_tenor(tenor->ToString());
  } else {
    Write(std::get<Date>(when), out->mutable_date());
  }
}

void Write(const Level& level, v1::Level* out) {
  if (const auto* value = std::get_if<Decimal>(&level)) {
    Write(*value, out->mutable_value());
  } else {
    out->set_par(true);
  }
}

void Write(const Deal& deal, v1::Deal* out) { CodeDeal(deal, *out).IgnoreError(); }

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

absl::Status Read(const v1::When& message, When& out) {
  if (message.has_date()) return Read(message.date(), out.emplace<Date>());
  if (!message.has_tenor()) return BadInput("needs a date or a tenor");
  PLIMSOLL_ASSIGN(out, ReadTenor(message.tenor()));
  return absl::OkStatus();
}

absl::Status Read(const v1::Level& message, Level& out) {
  if (message.has_value()) return Read(message.value(), out.emplace<Decimal>());
  if (!message.par()) return BadInput("needs a value, or par set to true");
  out = Par();
  return absl::OkStatus();
}

absl::Status Read(const v1::Deal& message, Deal& out) {
  PLIMSOLL_TRY(CheckAllKnown(message));
  return CodeDeal(out, message);
}

absl::StatusOr<Tenor> ReadTenor(const std::string& text) {
  if (const std::optional<Tenor> tenor = Tenor::Parse(text)) return *tenor;
  return BadInput("{} is not a tenor such as 3M", Quote(text));
}

absl::Status CheckAllKnown(const google::protobuf::Message& message) {
  const auto& unknown = message.GetReflection()->GetUnknownFields(message);
  if (unknown.empty()) return absl::OkStatus();
  return BadInput("{}: has field number {}, which this release does not know",
                  message.GetDescriptor()->name(), unknown.field(0).number());
}

}  // namespace plimsoll::wire
