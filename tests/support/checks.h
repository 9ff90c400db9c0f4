#pragma once

#include <catch2/catch.hpp>

#include <ostream>
#include <stdexcept>
#include <string>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/money.h"
#include "plimsoll/engine/core/status.h"

namespace plimsoll {

using Catch::Matchers::Contains;

inline std::ostream& operator<<(std::ostream& out, Decimal value) {
  return out << value.ToString();
}
inline std::ostream& operator<<(std::ostream& out, Money value) { return out << value.amount(); }
inline std::ostream& operator<<(std::ostream& out, Date date) { return out << date.ToString(); }

// These throw, so that they also work in property tests and on other threads.
inline void Must(const absl::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

template <typename T>
T Must(absl::StatusOr<T> result) {
  Must(result.status());
  return *std::move(result);
}

template <typename T>
T Must(std::optional<T> value) {
  if (!value) throw std::runtime_error("there is no value");
  return *std::move(value);
}

inline std::string ErrorOf(const absl::Status& status) {
  return status.ok() ? "(no error)" : std::string(MessageOf(status));
}

template <typename T>
std::string ErrorOf(const absl::StatusOr<T>& result) {
  return ErrorOf(result.status());
}

inline Decimal Number(std::string_view text) { return Must(Decimal::Parse(text)); }
inline Money Amount(std::string_view text) { return Money(Number(text)); }
inline Date Day(std::string_view text) { return Must(Date::Parse(text)); }

}  // namespace plimsoll
