#pragma once

#include <boost/preprocessor/seq/enum.hpp>
#include <boost/preprocessor/seq/transform.hpp>
#include <boost/preprocessor/variadic/to_seq.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/names.h"

namespace plimsoll {
class Archive;
}  // namespace plimsoll

// The binary encoding of all that is stored; docs/stored-format.md has its rules. Equal values give
// equal bytes in every release, which the state hash needs and Protobuf does not promise.
namespace plimsoll::codec {

__extension__ using Unsigned = unsigned __int128;

// To make a type storable, specialise this template. Give it either `Fields(value)`, which returns
// a tuple of references to the members (PLIMSOLL_STORED writes that), or its own `Put` and `Get`.
template <typename T>
struct Stored;

// Thrown for bytes that are no valid encoding. DecodeWhole turns it into a status.
struct Malformed : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void Expect(bool condition, const char* otherwise) {
  if (!condition) throw Malformed(otherwise);
}

// Tells whether T is an instance of a template, as in kIsA<std::optional<int>, std::optional>.
template <typename T, template <typename...> typename Family>
inline constexpr bool kIsA = false;
template <template <typename...> typename Family, typename... Parts>
inline constexpr bool kIsA<Family<Parts...>, Family> = true;

// Holds for tuples, pairs and arrays.
template <typename T>
concept HasFields = requires { sizeof(std::tuple_size<T>); };

// Takes the next bytes of an encoding that is too long to hold in memory.
using Sink = std::function<void(std::string_view)>;

// A long run of bytes that a Writer has left out, and that belongs at this offset.
struct LeftOut {
  size_t offset = 0;
  std::function<void(const Sink&)> write;
};

enum class Purpose : uint8_t { kStorage, kHash };

// Appends the encodings of values to a string, which must outlive it.
class Writer {
 public:
  explicit Writer(std::string& bytes, std::vector<LeftOut>* left_out = nullptr,
                  Purpose purpose = Purpose::kStorage)
      : bytes_(bytes), left_out_(left_out), purpose_(purpose) {}

  Purpose purpose() const { return purpose_; }

  // Puts what `write` gives, or else lists it as left out. It must follow a count that is not zero,
  // so that its field is never taken for an empty one.
  void PutLong(std::function<void(const Sink&)> write) {
    if (left_out_ == nullptr) return write([this](std::string_view more) { bytes_ += more; });
    left_out_->push_back({bytes_.size(), std::move(write)});
  }

  template <typename T>
  void Put(const T& value) {
    if constexpr (requires { Stored<T>::Put(*this, value); }) {
      Stored<T>::Put(*this, value);
    } else if constexpr (requires { Stored<T>::Fields(value); }) {
      Put(Stored<T>::Fields(value));
    } else if constexpr (std::is_enum_v<T> || std::is_unsigned_v<T>) {
      PutNumber(static_cast<uint64_t>(value));
    } else if constexpr (std::is_integral_v<T>) {
      PutSigned(value);
    } else if constexpr (std::is_same_v<T, double>) {
      PutNumber(__builtin_bswap64(std::bit_cast<uint64_t>(value)));
    } else if constexpr (std::is_same_v<T, std::string>) {
      PutNumber(value.size());
      bytes_ += value;
    } else if constexpr (kIsA<T, std::optional> || kIsA<T, std::shared_ptr>) {
      PutNumber(value ? 1U : 0U);
      if (value) Put(*value);
    } else if constexpr (kIsA<T, std::variant>) {
      PutNumber(value.index());
      std::visit([this](const auto& held) { this->Put(held); }, value);
    } else if constexpr (HasFields<T>) {
      std::apply([this](const auto&... fields) { this->PutFields(fields...); }, value);
    } else {
      PutList(value);
    }
  }

  // Writes the count of fields, and then the fields. Those at the end that encode as a single zero
  // byte are left out, so adding a field to a struct does not change the bytes of old values.
  template <typename... Fields>
  void PutFields(const Fields&... fields) {
    static_assert(sizeof...(fields) < 128);
    const size_t start = bytes_.size();
    bytes_ += '\0';
    size_t end = bytes_.size();
    [[maybe_unused]] char count = 0;
    [[maybe_unused]] const auto put = [&](const auto& field) {
      const size_t before = bytes_.size();
      this->Put(field);
      ++count;
      if (bytes_.size() == before + 1 && bytes_.back() == '\0') return;
      bytes_[start] = count;
      end = bytes_.size();
    };
    (put(fields), ...);
    bytes_.resize(end);
  }

  void PutSigned(Int128 value) {
    PutNumber((static_cast<Unsigned>(value) << 1U) ^ (value < 0 ? ~Unsigned() : Unsigned()));
  }

 private:
  void PutNumber(Unsigned value) {
    if (value < 0x80) return bytes_.push_back(static_cast<char>(value));
    PutLongNumber(value);
  }

  void PutLongNumber(Unsigned value) {
    std::array<char, 19> digits{};
    size_t count = 0;
    for (; value >= 0x80; value >>= 7U) digits[count++] = static_cast<char>(value | 0x80U);
    digits[count++] = static_cast<char>(value);
    bytes_.append(digits.data(), count);
  }

  template <typename List>
  void PutList(const List& list) {
    PutNumber(list.size());
    if constexpr (requires { list.hash_function(); }) {
      std::vector<const typename List::value_type*> sorted;
      sorted.reserve(list.size());
      for (const auto& entry : list) sorted.push_back(&entry);
      std::ranges::sort(sorted, [](const auto* a, const auto* b) { return a->first < b->first; });
      for (const auto* entry : sorted) Put(*entry);
    } else {
      for (const auto& entry : list) Put(entry);
    }
  }

  std::string& bytes_;
  std::vector<LeftOut>* left_out_;
  Purpose purpose_;
};

// Decodes values from the front of its bytes, which must outlive it. It throws Malformed for bad
// bytes.
class Reader {
 public:
  // Gives the next bytes, which must last until it is called again. It gives none only at the end.
  using Source = std::function<std::string_view()>;

  explicit Reader(std::string_view bytes) : rest_(bytes) {}
  // Reads `size` bytes in parts. Closed orders go to the archive as they come, unless it is null.
  Reader(const Source& source, size_t size, Archive* archive)
      : source_(&source), to_come_(size), archive_(archive) {}

  Archive* archive() const { return archive_; }

  bool done() const { return rest_.empty() && to_come_ == 0; }

  template <typename T>
  T Take() {
    T value{};
    Get(value);
    return value;
  }

  template <typename T>
  void Get(T& value) {
    if constexpr (requires { Stored<T>::Get(*this, value); }) {
      Stored<T>::Get(*this, value);
    } else if constexpr (requires { Stored<T>::Fields(value); }) {
      auto fields = Stored<T>::Fields(value);
      Get(fields);
    } else if constexpr (std::is_enum_v<T>) {
      value = static_cast<T>(Take<std::underlying_type_t<T>>());
      if constexpr (requires { NamesOf(value); }) {
        Expect(value == T{} || !NameOf(value).empty(), "a choice is unknown");
      }
    } else if constexpr (std::is_unsigned_v<T>) {
      value = static_cast<T>(TakeNumber(std::numeric_limits<T>::max()));
    } else if constexpr (std::is_integral_v<T>) {
      value = static_cast<T>(TakeSigned(std::numeric_limits<T>::max()));
    } else if constexpr (std::is_same_v<T, double>) {
      value = std::bit_cast<double>(__builtin_bswap64(Take<uint64_t>()));
    } else if constexpr (std::is_same_v<T, std::string>) {
      GetText(value);
    } else if constexpr (kIsA<T, std::optional>) {
      value.reset();
      if (Take<bool>()) value = Take<typename T::value_type>();
    } else if constexpr (kIsA<T, std::shared_ptr>) {
      using Held = std::remove_const_t<typename T::element_type>;
      value = Take<bool>() ? std::make_shared<Held>(Take<Held>()) : nullptr;
    } else if constexpr (kIsA<T, std::variant>) {
      GetChoice(value, static_cast<size_t>(TakeNumber(std::variant_size_v<T> - 1)));
    } else if constexpr (HasFields<T>) {
      std::apply([this](auto&... fields) { this->GetFields(fields...); }, value);
    } else {
      GetList(value);
    }
  }

  // The fields that the writer left out are decoded as if from zero bytes.
  template <typename... Fields>
  void GetFields(Fields&... fields) {
    [[maybe_unused]] auto left = static_cast<int>(TakeNumber(sizeof...(fields)));
    [[maybe_unused]] Reader zeros;
    ((left-- > 0 ? *this : zeros).Get(fields), ...);
  }

  Int128 TakeSigned(Int128 largest) {
    const Unsigned folded = TakeNumber((static_cast<Unsigned>(largest) << 1U) + 1);
    return static_cast<Int128>((folded >> 1U) ^ -(folded & 1U));
  }

 private:
  Reader() : gives_zeros_(true) {}

  bool HasMore() {
    if (rest_.empty() && to_come_ > 0) {
      rest_ = (*source_)().substr(0, to_come_);
      to_come_ -= rest_.size();
    }
    return !rest_.empty();
  }

  void GetText(std::string& text) {
    text.clear();
    for (const size_t size = TakeCount(); text.size() < size;) {
      Expect(HasMore(), "a text is cut short");
      const std::string_view part = rest_.substr(0, size - text.size());
      text += part;
      rest_.remove_prefix(part.size());
    }
  }

  Unsigned TakeNumber(Unsigned largest) {
    Unsigned value = 0;
    for (unsigned shift = 0; !gives_zeros_; shift += 7) {
      Expect(HasMore() && shift < 120, "a number is cut short");
      const auto byte = static_cast<unsigned char>(rest_.front());
      rest_.remove_prefix(1);
      value |= Unsigned{byte & 0x7FU} << shift;
      if (byte < 0x80) break;
    }
    Expect(value <= largest, "a number is out of range");
    return value;
  }

  size_t TakeCount() {
    const auto count = Take<size_t>();
    Expect(count <= rest_.size() + to_come_, "a list is cut short");
    return count;
  }

  template <size_t kIndex = 0, typename Variant>
  void GetChoice(Variant& value, size_t index) {
    if (index == kIndex) {
      Get(value.template emplace<kIndex>());
    } else if constexpr (kIndex + 1 < std::variant_size_v<Variant>) {
      GetChoice<kIndex + 1>(value, index);
    }
  }

  template <typename List>
  void GetList(List& list) {
    list.clear();
    for (size_t left = TakeCount(); left > 0; --left) {
      if constexpr (requires { typename List::mapped_type; }) {
        list.insert(Take<std::pair<typename List::key_type, typename List::mapped_type>>());
      } else {
        list.insert(list.end(), Take<typename List::value_type>());
      }
    }
  }

  std::string_view rest_;
  const Source* source_ = nullptr;
  size_t to_come_ = 0;
  Archive* archive_ = nullptr;
  bool gives_zeros_ = false;
};

}  // namespace plimsoll::codec

// Makes a struct storable, with its members in the order listed. New members may be added only at
// the end. The macro fails to compile unless it lists every member, so none can be forgotten.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define PLIMSOLL_MEMBER(step, whole, member) whole.member
#define PLIMSOLL_STORED(Type, ...)                                                                 \
  template <>                                                                                      \
  struct Stored<Type> {                                                                            \
    static auto Fields(auto& whole) {                                                              \
      [[maybe_unused]] auto& [__VA_ARGS__] = whole;                                                \
      return std::tie(BOOST_PP_SEQ_ENUM(                                                           \
          BOOST_PP_SEQ_TRANSFORM(PLIMSOLL_MEMBER, whole, BOOST_PP_VARIADIC_TO_SEQ(__VA_ARGS__)))); \
    }                                                                                              \
  }
// NOLINTEND(bugprone-macro-parentheses)
