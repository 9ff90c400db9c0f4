#pragma once

#include <absl/status/status.h>
#include <absl/status/statusor.h>
#include <fmt/core.h>

#include <string>
#include <string_view>
#include <utility>

namespace plimsoll {

// Messages about input read "place: cause", and each layer puts its own place in front.
template <typename... Args>
absl::Status BadInput(fmt::format_string<Args...> format, Args&&... args) {
  return absl::InvalidArgumentError(fmt::format(format, std::forward<Args>(args)...));
}

std::string_view MessageOf(const absl::Status& status);

// `status` with "place: " before each line of its message.
absl::Status At(std::string_view place, const absl::Status& status);

// Whether the caller's input is at fault, rather than the machine or the network.
bool IsBadInput(const absl::Status& status);

// Gathers errors, so that a user sees every bad row in one run.
class Faults {
 public:
  explicit Faults(size_t most_shown = 20) : most_shown_(most_shown) {}

  void Add(const absl::Status& status);  // ignores an OK one
  bool empty() const { return count_ == 0; }
  // One fault a line, under the code of the first.
  absl::Status ToStatus() const;

 private:
  size_t most_shown_;
  absl::StatusCode code_ = absl::StatusCode::kOk;
  std::string lines_;
  size_t count_ = 0;
};

[[noreturn]] void StopOnBrokenInvariant(const char* condition, const char* file, int line);

}  // namespace plimsoll

// Stops the process in every build: after a broken invariant no figure can be trusted.
#define PLIMSOLL_CHECK(condition) \
  ((condition) ? void() : ::plimsoll::StopOnBrokenInvariant(#condition, __FILE__, __LINE__))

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
#define PLIMSOLL_ASSIGN(target, ...) \
  PLIMSOLL_ASSIGN_VIA(PLIMSOLL_JOIN(result_, __LINE__), target, __VA_ARGS__)
// NOLINTEND(bugprone-macro-parentheses)
