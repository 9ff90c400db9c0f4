#pragma once

#include <bitset>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/core/money.h"
#include "plimsoll/engine/core/utc_time.h"
#include "plimsoll/server/journal/codec.h"

// The encodings of the engine's basic values: decimals, money, dates, times, ids and tenors.
namespace plimsoll::codec {

template <>
struct Stored<Decimal> {
  static void Put(Writer& out, Decimal value) { out.PutSigned(value.nanos()); }
  static void Get(Reader& in, Decimal& value) {
    value = Decimal::FromNanos(in.TakeSigned(Int128{1} << 120U));
  }
};

template <>
struct Stored<Money> {
  static void Put(Writer& out, Money value) { out.Put(value.amount()); }
  static void Get(Reader& in, Money& value) { value = Money(in.Take<Decimal>()); }
};

template <>
struct Stored<Date> {
  static void Put(Writer& out, Date value) { out.Put(value.days_since_1970()); }
  static void Get(Reader& in, Date& value) {
    value = Date::FromDays(static_cast<int>(in.TakeSigned(1'000'000)));
  }
};

template <>
struct Stored<UtcTime> {
  static void Put(Writer& out, UtcTime time) { out.Put(time.time_since_epoch().count()); }
  static void Get(Reader& in, UtcTime& time) {
    time = UtcTime(UtcTime::duration(static_cast<int64_t>(in.TakeSigned(Int128{1} << 60U))));
  }
};

template <typename Tag>
struct Stored<Id<Tag>> {
  static void Put(Writer& out, const Id<Tag>& value) { out.Put(value.text()); }
  static void Get(Reader& in, Id<Tag>& value) { value = Id<Tag>(in.Take<std::string>()); }
};

template <size_t kBits>
struct Stored<std::bitset<kBits>> {
  static void Put(Writer& out, std::bitset<kBits> value) { out.Put(value.to_ulong()); }
  static void Get(Reader& in, std::bitset<kBits>& value) { value = in.Take<uint64_t>(); }
};

PLIMSOLL_STORED(Tenor, count, unit);

}  // namespace plimsoll::codec
