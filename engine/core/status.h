#pragma once

#include <absl/status/status.h>
#include <absl/status/statusor.h>
#include <fmt/core.h>

#include <string>
#include <string_view>
#include <utility>

// The core folder holds the small types and helpers that every other folder uses. It knows nothing
// of markets. This header has the errors. decimal.h, money.h, date.h and id.h have the value types;
// text.h, spelling.h and names.h handle users' text; portable_math.h gives the same bits on every
// processor; and the rest deal with threads and memory.
//
// Bad input is an absl::Status, and a broken invariant stops the process. A message about input
// reads "place: cause", and each layer puts its own place in front with At:
//
//   trades.csv, row 3: notional: must be positive
namespace plimsoll {

// Returns an InvalidArgument error with a formatted message.
template <typename... Args>
absl::Status BadInput(fmt::format_string<Args...> format, Args&&... args) {
  return absl::InvalidArgumentError(fmt::format(format, std::forward<Args>(args)...));
}

std::string_view MessageOf(const absl::Status& status);

// Returns `status` with "place: " before each line of its message. An OK status, or an empty place,
// changes nothing.
absl::Status At(std::string_view place, const absl::Status& status);

// Returns true if the error blames the caller's input, rather than the machine or the network.
bool IsBadInput(const absl::Status& status);

// Faults gathers errors, so that a user sees every bad row in one run.
class Faults {
 public:
  explicit Faults(size_t most_shown = 20) : most_shown_(most_shown) {}

  // Records an error. It ignores an OK status, and a message that it already shows.
  void Add(const absl::Status& status);
  bool empty() const { return count_ == 0; }
  // Returns OK if there is no fault. Otherwise the error has the first fault's code and one fault
  // on each line. Those beyond `most_shown` are only counted.
  absl::Status ToStatus() const;

 private:
  size_t most_shown_;
  absl::StatusCode code_ = absl::StatusCode::kOk;
  std::string lines_;
  size_t count_ = 0;
};

[[noreturn]] void StopOnBrokenInvariant(const char* condition, const char* file, int line);

}  // namespace plimsoll

// Stops the process if the condition is false. It does so in every build, since no figure can be
// trusted after a broken invariant.
#define PLIMSOLL_CHECK(condition) \
  ((condition) ? void() : ::plimsoll::StopOnBrokenInvariant(#condition, __FILE__, __LINE__))

// Returns from the calling function if `expression` gives an error.
#define PLIMSOLL_TRY(expression)                                                     \
  do {                                                                               \
    if (absl::Status try_status = (expression); !try_status.ok()) return try_status; \
  } while (false)

// NOLINTBEGIN(bugprone-macro-parentheses): the target may be a declaration.
#define PLIMSOLL_JOIN_NOW(a, b) a##b
#define PLIMSOLL_JOIN(a, b) PLIMSOLL_JOIN_NOW(a, b)
#define PLIMSOLL_ASSIGN_VIA(result, target, ...)       \
  auto result = (__VA_ARGS__);                         \
  if (!result.ok()) return std::move(result).status(); \
  target = *std::move(result)
// Assigns the value of a StatusOr to `target`, or returns its error from the calling function:
//   PLIMSOLL_ASSIGN(const Date day, reader.Read(cell));
#define PLIMSOLL_ASSIGN(target, ...) \
  PLIMSOLL_ASSIGN_VIA(PLIMSOLL_JOIN(result_, __LINE__), target, __VA_ARGS__)
// NOLINTEND(bugprone-macro-parentheses)
