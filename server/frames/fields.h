#pragma once

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/server/frames/messages.h"

// Writes and reads the fields of a frame. After a bad field the work goes on, and status() gives
// the first error.
namespace plimsoll::frames {

static_assert(std::endian::native == std::endian::little);

struct WireNumber {
  enum Form : uint32_t { kAbsent, kGiven, kPar };

  int64_t units = 0;
  int32_t nanos = 0;
  uint32_t form = kAbsent;
};

struct WireTime {
  enum Form : uint32_t { kAbsent, kDate, kDays, kMonths, kBusinessDays };

  int32_t count = 0;
  uint32_t form = kAbsent;
};

// A short day takes three bytes: its form, as in WireTime, and then a count of 16 bits.
inline constexpr int kLargestShortCount = 0xFFFF;

class FieldWriter {
 public:
  explicit FieldWriter(std::string& out) : out_(out) {}

  const absl::Status& status() const { return status_; }

  template <typename T>
  void Plain(const T& value) {
    out_.append(reinterpret_cast<const char*>(&value), sizeof(value));
  }
  void Unused(size_t bytes) { out_.append(bytes, '\0'); }

  void Text(std::string_view name, size_t room, const std::string& text) {
    if (text.size() > room) Fail(name, fmt::format("is longer than {} bytes", room));
    if (text.find('\0') != std::string::npos) Fail(name, "has a control character");
    out_ += text;
    Unused(room - std::min(room, text.size()));
  }
  template <typename Tag>
  void Text(std::string_view name, size_t room, const Id<Tag>& id) {
    Text(name, room, id.text());
  }

  // A counted text is a byte with its length, and then its bytes.
  void CountedText(std::string_view name, const std::string& text) {
    if (text.size() > kLongestId) Fail(name, fmt::format("is longer than {} bytes", kLongestId));
    Plain(static_cast<uint8_t>(text.size()));
    out_ += text;
  }

  void operator()(std::string_view /*name*/, int32_t count) { Plain(count); }
  void operator()(std::string_view /*name*/, bool flag) { Plain(static_cast<uint8_t>(flag)); }
  void operator()(std::string_view /*name*/, Reason reason) { Plain(reason); }
  template <typename Enum>
    requires std::is_enum_v<Enum>
  void operator()(std::string_view /*name*/, const std::optional<Enum>& value) {
    Plain(static_cast<uint8_t>(value ? std::min(static_cast<int>(*value) + 1, 255) : 0));
  }

  void operator()(std::string_view name, Decimal value) {
    const auto narrow = static_cast<int64_t>(value.nanos());
    // The wide division is a slow library call.
    const Int128 units = narrow == value.nanos() ? narrow / Decimal::kNanosPerUnit
                                                 : value.nanos() / Decimal::kNanosPerUnit;
    if (units != static_cast<int64_t>(units)) Fail(name, "is too large; the most is 10^15");
    Plain(WireNumber{static_cast<int64_t>(units),
                     static_cast<int32_t>(value.nanos() - (units * Decimal::kNanosPerUnit)),
                     WireNumber::kGiven});
  }
  void operator()(std::string_view name, Money value) { (*this)(name, value.amount()); }
  void operator()(std::string_view /*name*/, Par /*par*/) {
    Plain(WireNumber{.form = WireNumber::kPar});
  }
  void operator()(std::string_view /*name*/, Date date) {
    Plain(WireTime{date.days_since_1970(), WireTime::kDate});
  }
  void operator()(std::string_view /*name*/, Tenor tenor) {
    Plain(WireTime{tenor.count, tenor.CountsBusinessDays()         ? WireTime::kBusinessDays
                                : tenor.unit == Tenor::Unit::kDays ? WireTime::kDays
                                                                   : WireTime::kMonths});
  }
  void ShortDay(std::string_view name, const std::optional<When>& day) {
    const Date* date = day ? std::get_if<Date>(&*day) : nullptr;
    const int count = date != nullptr ? date->days_since_1970() : 0;
    if (day && (date != nullptr ? count < 0 || count > kLargestShortCount : *day != When(Tenor())))
      Fail(name, "must be 0D, or a date from 1970 to 2148");
    Plain(static_cast<uint8_t>(!day              ? WireTime::kAbsent
                               : date != nullptr ? WireTime::kDate
                                                 : WireTime::kDays));
    Plain(static_cast<uint16_t>(count));
  }
  template <typename... Kinds>
  void operator()(std::string_view name, const std::variant<Kinds...>& value) {
    std::visit([&](const auto& kind) { (*this)(name, kind); }, value);
  }
  template <typename T>
    requires(!std::is_enum_v<T>)
  void operator()(std::string_view name, const std::optional<T>& value) {
    if (value) return (*this)(name, *value);
    Unused(std::is_same_v<T, When> || std::is_same_v<T, Tenor> ? sizeof(WireTime)
                                                               : sizeof(WireNumber));
  }

  void Fail(std::string_view name, std::string_view cause) {
    status_.Update(BadInput("{}: {}", name, cause));
  }

 private:
  std::string& out_;
  absl::Status status_;
};

class FieldReader {
 public:
  explicit FieldReader(std::string_view bytes) : rest_(bytes) {}

  const absl::Status& status() const { return status_; }

  template <typename T>
  void Plain(T& value) {
    Take(sizeof(value)).copy(reinterpret_cast<char*>(&value), sizeof(value));
  }
  // Unused bytes must be zero, since a newer caller may have put a field there that matters.
  void Unused(size_t bytes) {
    if (!AllZero(Take(bytes))) Fail("frame", "an unused byte is not zero");
  }

  void Text(std::string_view name, size_t room, std::string& text) {
    const std::string_view field = Take(room);
    text = field.substr(0, field.find('\0'));
    if (!AllZero(field.substr(text.size()))) Fail(name, "is not padded with zeros");
  }
  template <typename Tag>
  void Text(std::string_view name, size_t room, Id<Tag>& id) {
    std::string text;
    Text(name, room, text);
    id = Id<Tag>(std::move(text));
  }

  void CountedText(std::string_view /*name*/, std::string& text) { text = Take(Next<uint8_t>()); }

  void operator()(std::string_view /*name*/, std::optional<int32_t>& count) {
    count = Next<int32_t>();
  }
  void operator()(std::string_view name, bool& flag) {
    const auto byte = Next<uint8_t>();
    if (byte > 1) Fail(name, "must be 0 or 1");
    flag = byte == 1;
  }
  // A newer server may send a reason that this release lacks.
  void operator()(std::string_view /*name*/, Reason& reason) {
    reason = static_cast<Reason>(Next<uint8_t>());
    if (NameOf(reason).empty()) reason = Reason::kUnspecified;
  }
  template <typename Enum>
    requires std::is_enum_v<Enum>
  void operator()(std::string_view name, std::optional<Enum>& value) {
    const auto number = Next<uint8_t>();
    if (number > NamesOf(Enum{}).size()) return Fail(name, "is not a value that this server knows");
    if (number > 0) value = static_cast<Enum>(number - 1);
  }

  void operator()(std::string_view name, std::optional<Level>& value) {
    const auto [units, nanos, form] = Next<WireNumber>();
    const bool opposed = (units < 0 && nanos > 0) || (units > 0 && nanos < 0);
    if (form > WireNumber::kPar || (form != WireNumber::kGiven && (units != 0 || nanos != 0)))
      return Fail(name, "its form must be 1 for a number, or else 0 or 2 with the rest zero");
    if (opposed || nanos <= -Decimal::kNanosPerUnit || nanos >= Decimal::kNanosPerUnit)
      return Fail(name, "nanos must be below 10^9 in size, and of the sign of units");
    if (form == WireNumber::kGiven) value = Decimal(units) + Decimal::FromNanos(nanos);
    if (form == WireNumber::kPar) value = Par();
  }
  void operator()(std::string_view name, std::optional<When>& value) {
    const auto [count, form] = Next<WireTime>();
    if (form > WireTime::kBusinessDays || (form == WireTime::kAbsent && count != 0))
      return Fail(name, "its form must be from 1 to 4, or else all of it zero");
    if (form == WireTime::kDate) value = Date::FromDays(count);
    if (form == WireTime::kDays) value = Tenor::Days(count);
    if (form == WireTime::kMonths) value = count == 0 ? Tenor() : Tenor::Months(count);
    if (form == WireTime::kBusinessDays) value = Tenor::BusinessDays(count);
  }
  void ShortDay(std::string_view name, std::optional<When>& day) {
    const auto form = Next<uint8_t>();
    const auto count = Next<uint16_t>();
    if (form > WireTime::kDays || (form != WireTime::kDate && count != 0))
      return Fail(name, "its form must be 1 for a date, or else 0 or 2 with the rest zero");
    if (form == WireTime::kDate) day = Date::FromDays(count);
    if (form == WireTime::kDays) day = Tenor();
  }
  void operator()(std::string_view name, std::optional<Decimal>& value) {
    Only<Level>(name, value, "cannot be par");
  }
  void operator()(std::string_view name, std::optional<Tenor>& value) {
    Only<When>(name, value, "cannot be a date");
  }
  void operator()(std::string_view name, std::optional<Money>& value) {
    std::optional<Decimal> amount;
    (*this)(name, amount);
    if (amount) value = Money(*amount);
  }
  template <typename T>
    requires std::is_same_v<T, Decimal> || std::is_same_v<T, Money>
  void operator()(std::string_view name, T& value) {
    std::optional<T> given;
    (*this)(name, given);
    if (!given) Fail(name, "is missing");
    value = given.value_or(T());
  }

  void CheckNothingIsLeft() {
    if (!rest_.empty()) Fail("size", "is more than the frame's fields take");
  }

  void Fail(std::string_view name, std::string_view cause) {
    if (status_.ok()) status_ = BadInput("{}: {}", name, cause);
  }

 private:
  static bool AllZero(std::string_view bytes) {
    return bytes.empty() || (bytes.front() == '\0' &&
                             std::memcmp(bytes.data(), bytes.data() + 1, bytes.size() - 1) == 0);
  }

  std::string_view Take(size_t bytes) {
    if (bytes > rest_.size()) {
      Fail("size", "is less than the frame's fields take");
      return rest_ = {};
    }
    return std::exchange(rest_, rest_.substr(bytes)).substr(0, bytes);
  }

  template <typename T>
  T Next() {
    T value{};
    Plain(value);
    return value;
  }

  template <typename Either, typename T>
  void Only(std::string_view name, std::optional<T>& value, std::string_view otherwise) {
    std::optional<Either> given;
    (*this)(name, given);
    if (!given) return;
    if (!std::holds_alternative<T>(*given)) return Fail(name, otherwise);
    value = std::get<T>(*given);
  }

  std::string_view rest_;
  absl::Status status_;
};

}  // namespace plimsoll::frames
