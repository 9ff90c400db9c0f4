#pragma once

#include <array>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/server/common/utc_time.h"
#include "plimsoll/server/wire/values.h"

// Makes `Read` and `Write` for a message out of one list of its fields. The lists are in
// commands.h; this file says how a single field of each C++ type is converted.
namespace plimsoll::wire {

// PLIMSOLL_CODEC specialises this for each pair of a C++ type and a message.
template <typename Value, typename Message>
struct Codec {
  static constexpr bool kExists = false;
};

template <typename Value, typename Message>
concept HasCodec = Codec<Value, Message>::kExists;

template <typename Value, typename Message>
  requires HasCodec<Value, Message>
void Write(const Value& value, Message* out) {
  Codec<Value, Message>::Code(value, *out).IgnoreError();  // Only reading can fail.
}

template <typename Message, typename Value>
  requires HasCodec<Value, Message>
absl::Status Read(const Message& message, Value& out) {
  return Codec<Value, Message>::Code(out, message);
}

// Reads each message of a repeated field onto the end of `items`.
template <typename Messages, typename Item>
absl::Status AppendAll(const Messages& messages, std::vector<Item>& items) {
  for (const auto& message : messages) PLIMSOLL_TRY(Read(message, items.emplace_back()));
  return absl::OkStatus();
}

// What reading does with a field that the message does not have. A std::optional member is left
// empty instead of being required.
enum class IfAbsent : uint8_t {
  kRequired,     // It is an error: "name: is missing".
  kKeepDefault,  // The member keeps its default, as when an older peer does not send the field.
  kReadEmpty,    // An empty message is read in its place.
  kInline        // As kReadEmpty, and errors inside the field do not start with its name.
};

template <typename T>
concept IsMessage = std::is_base_of_v<google::protobuf::Message, T>;

template <typename T>
inline constexpr bool kIsOptional = false;
template <typename T>
inline constexpr bool kIsOptional<std::optional<T>> = true;

// These two enums have the same numbers in C++ and in the proto files. Every other enum is numbered
// one higher there, because zero means "not set".
template <typename T>
concept KeepsItsNumbers = std::is_same_v<T, Reason> || std::is_same_v<T, Payout>;

// Converts a value for a proto field that is a number, a string or an enum.
template <typename Wire, typename T>
decltype(auto) ToWire(const T& value) {
  if constexpr (kIsOptional<T>) {
    return value ? Wire(ToWire<Wire>(*value)) : Wire();
  } else if constexpr (std::is_same_v<T, std::string>) {
    return value;
  } else if constexpr (requires { value.text(); }) {
    return value.text();
  } else if constexpr (std::is_same_v<T, Tenor>) {
    return value.ToString();
  } else if constexpr (std::is_same_v<T, UtcTime>) {
    return value.time_since_epoch().count();
  } else if constexpr (std::is_enum_v<T> && !KeepsItsNumbers<T>) {
    return static_cast<Wire>(static_cast<int>(value) + 1);
  } else {
    return static_cast<Wire>(value);
  }
}

// Writes a proto field that is a message, a list or a map.
template <typename T, typename Field>
void WriteField(const T& value, Field* out) {
  if constexpr (kIsOptional<T>) {
    if (value) WriteField(*value, out);
  } else if constexpr (IsMessage<Field>) {
    Write(value, out);
  } else if constexpr (requires { typename Field::key_type; }) {
    for (const auto& [key, item] : value) {
      if constexpr (IsMessage<typename Field::mapped_type>) {
        Write(item, &(*out)[key]);
      } else {
        (*out)[key] = item;
      }
    }
  } else if constexpr (IsMessage<typename Field::value_type>) {
    for (const auto& item : value) Write(item, out->Add());
  } else {
    for (const auto& item : value) *out->Add() = ToWire<typename Field::value_type>(item);
  }
}

template <typename T>
bool IsGiven(const T& value) {
  if constexpr (kIsOptional<T>) {
    return value.has_value();
  } else {
    return true;
  }
}

template <IfAbsent kIfAbsent, typename Enum, typename Out>
absl::Status ReadEnum(std::string_view name, int number, Out& out) {
  if (number < 0 || static_cast<size_t>(number) > NamesOf(Enum{}).size())
    return BadInput("{}: {} is not a value that this server knows", name, number);
  if (number > 0) {
    out = static_cast<Enum>(number - 1);
  } else if constexpr (kIsOptional<Out>) {
    out.reset();
  } else if constexpr (kIfAbsent == IfAbsent::kRequired) {
    return BadInput("{}: is missing", name);
  }
  return absl::OkStatus();
}

// Reads a proto field that is a list or a map, in place of what `out` held.
template <typename Field, typename T>
absl::Status ReadList(const Field& field, T& out) {
  if constexpr (requires { typename Field::key_type; }) {
    out.clear();
    for (const auto& [key, item] : field) {
      if constexpr (IsMessage<typename Field::mapped_type>) {
        PLIMSOLL_TRY(At(Quote(key), Read(item, out[key])));
      } else {
        out[key] = item;
      }
    }
  } else if constexpr (requires { typename std::tuple_size<T>::type; }) {
    if (std::cmp_not_equal(field.size(), out.size()))
      return BadInput("has {} entries, and needs {}", field.size(), out.size());
    for (int i = 0; i < field.size(); ++i) PLIMSOLL_TRY(Read(field[i], out[i]));
  } else if constexpr (IsMessage<typename Field::value_type>) {
    out.clear();
    return AppendAll(field, out);
  } else {
    out.clear();
    for (const auto& item : field) out.emplace_back(item);
  }
  return absl::OkStatus();
}

// Reads a proto field that is not a single message.
template <IfAbsent kIfAbsent = IfAbsent::kRequired, typename Field, typename T>
absl::Status ReadPlainField(std::string_view name, const Field& field, T& out) {
  if constexpr (KeepsItsNumbers<T>) {
    // A newer server may send a value that this release lacks.
    const bool known =
        std::in_range<uint8_t>(static_cast<int>(field)) && !NameOf(static_cast<T>(field)).empty();
    out = known ? static_cast<T>(field) : T::kUnspecified;
  } else if constexpr (std::is_enum_v<T>) {
    return ReadEnum<kIfAbsent, T>(name, field, out);
  } else if constexpr (std::is_enum_v<Field>) {
    return ReadEnum<kIfAbsent, typename T::value_type>(name, field, out);
  } else if constexpr (std::is_same_v<T, std::optional<Tenor>>) {
    out.reset();
    if (field.empty()) return absl::OkStatus();
    const absl::StatusOr<Tenor> tenor = ReadTenor(field);
    if (!tenor.ok()) return At(name, tenor.status());
    out = *tenor;
  } else if constexpr (std::is_same_v<T, UtcTime>) {
    out = UtcTime(UtcTime::duration(field));
  } else if constexpr (std::is_same_v<T, Field>) {
    out = field;
  } else if constexpr (std::is_same_v<Field, std::string> || std::is_arithmetic_v<Field>) {
    out = static_cast<T>(field);
  } else {
    return At(name, ReadList(field, out));
  }
  return absl::OkStatus();
}

// Reads a proto field that can be absent: a single message, or an `optional` number or text.
template <IfAbsent kIfAbsent = IfAbsent::kRequired, typename Field, typename T>
absl::Status ReadMessageField(std::string_view name, bool present, const Field& field, T& out) {
  if constexpr (kIsOptional<T>) {
    if (present) return ReadMessageField(name, true, field, out.emplace());
    out.reset();
    return absl::OkStatus();
  } else if constexpr (!IsMessage<Field>) {
    return ReadPlainField(name, field, out);
  } else {
    if (!present && kIfAbsent == IfAbsent::kRequired) return BadInput("{}: is missing", name);
    if (!present && kIfAbsent == IfAbsent::kKeepDefault) return absl::OkStatus();
    // An error in a deal starts with the deal's own field, as it does in the engine and in files.
    constexpr bool kNamed = kIfAbsent != IfAbsent::kInline && !std::is_same_v<T, Deal>;
    absl::Status status = Read(field, out);
    if (kNamed && !status.ok()) return At(name, status);
    return status;
  }
}

}  // namespace plimsoll::wire

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names of types and of fields.

// Inside a codec, this is true when `message` is being read and false when it is being written.
#define PLIMSOLL_IS_READING std::is_const_v<std::remove_reference_t<decltype(message)>>

// Inside a codec, this copies one field of `message` to or from `member`.
#define PLIMSOLL_CODE_FIELD(field, member, if_absent)                                      \
  if constexpr (PLIMSOLL_IS_READING && requires { message.has_##field(); }) {              \
    PLIMSOLL_TRY(ReadMessageField<IfAbsent::if_absent>(#field, message.has_##field(),      \
                                                       message.field(), member));          \
  } else if constexpr (PLIMSOLL_IS_READING) {                                              \
    PLIMSOLL_TRY(ReadPlainField<IfAbsent::if_absent>(#field, message.field(), member));    \
  } else if constexpr (requires { message.set_##field(message.field()); }) {               \
    if (IsGiven(member))                                                                   \
      message.set_##field(ToWire<std::remove_cvref_t<decltype(message.field())>>(member)); \
  } else if (IsGiven(member)) {                                                            \
    WriteField(member, message.mutable_##field());                                         \
  }

// Gives `Value` and v1::Message a Read and a Write. The other arguments are statements about
// `value` and `message`, which run in order, so the first bad field in the list is the one that is
// reported.
#define PLIMSOLL_CODEC(Value, Message, ...)                                 \
  template <>                                                               \
  struct Codec<Value, v1::Message> {                                        \
    static constexpr bool kExists = true;                                   \
    static absl::Status Code([[maybe_unused]] auto& value, auto& message) { \
      __VA_ARGS__                                                           \
      return absl::OkStatus();                                              \
    }                                                                       \
  }

// NOLINTEND(bugprone-macro-parentheses)
