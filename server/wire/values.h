#pragma once

#include <optional>

#include "plimsoll/engine/core/money.h"
#include "plimsoll/engine/markets/common/deal.h"
#include "plimsoll/v1/deal.pb.h"

// The engine's types to and from their messages. `Read` trusts nothing that it is given.
namespace plimsoll::wire {

void Write(Decimal value, v1::Decimal* out);
void Write(Money value, v1::Decimal* out);
void Write(Date date, v1::Date* out);
void Write(const Deal& deal, v1::Deal* out);

absl::Status Read(const v1::Decimal& message, Decimal& out);
absl::Status Read(const v1::Decimal& message, Money& out);
absl::Status Read(const v1::Date& message, Date& out);
absl::Status Read(const v1::Deal& message, Deal& out);

// A field that we cannot read may change what the caller means, so it is an error.
absl::Status CheckAllKnown(const google::protobuf::Message& message);

// These serve enums whose message lists the engine's values in order, after zero for "not set".
template <typename Message, typename Enum>
Message ToWire(const std::optional<Enum>& value) {
  return static_cast<Message>(value ? static_cast<int>(*value) + 1 : 0);
}

template <typename Enum>
absl::Status ReadEnum(std::string_view name, int number, std::optional<Enum>& out) {
  if (number < 0 || static_cast<size_t>(number) > NamesOf(Enum{}).size()) {
    return BadInput("{}: {} is not a value that this server knows", name, number);
  }
  if (number > 0) out = static_cast<Enum>(number - 1);
  return absl::OkStatus();
}

template <typename Enum>
absl::Status ReadEnum(std::string_view name, int number, Enum& out) {
  std::optional<Enum> given;
  PLIMSOLL_TRY(ReadEnum(name, number, given));
  if (!given) return BadInput("{}: is missing", name);
  out = *given;
  return absl::OkStatus();
}

// A field that must be there.
template <typename Message, typename T>
absl::Status ReadField(std::string_view name, bool present, const Message& message, T& out) {
  return present ? At(name, Read(message, out)) : BadInput("{}: is missing", name);
}

// A field that may be absent.
template <typename Message, typename T>
absl::Status ReadField(std::string_view name, bool present, const Message& message,
                       std::optional<T>& out) {
  return present ? At(name, Read(message, out.emplace())) : absl::OkStatus();
}

}  // namespace plimsoll::wire

#define PLIMSOLL_READ_FIELD(message, field, out) \
  PLIMSOLL_TRY(ReadField(#field, (message).has_##field(), (message).field(), out))
