#include "plimsoll/engine/core/status.h"

#include <cstdio>
#include <cstdlib>

namespace plimsoll {

std::string_view MessageOf(const absl::Status& status) {
  return {status.message().data(), status.message().size()};
}

absl::Status At(std::string_view place, const absl::Status& status) {
  if (status.ok() || place.empty()) return status;
  const std::string prefix = fmt::format("{}: ", place);
  std::string message = prefix;
  for (const char c : MessageOf(status)) {
    message += c;
    if (c == '\n') message += prefix;
  }
  return {status.code(), message};
}

bool IsBadInput(const absl::Status& status) {
  return absl::IsInvalidArgument(status) || absl::IsNotFound(status) ||
         absl::IsAlreadyExists(status) || absl::IsFailedPrecondition(status) ||
         absl::IsOutOfRange(status);
}

void Faults::Add(const absl::Status& status) {
  // One cause can fail many factors or rows in the same words.
  if (status.ok() || (count_ > 0 && lines_.find(MessageOf(status)) != std::string::npos)) return;
  if (count_ == 0) code_ = status.code();
  if (++count_ > most_shown_) return;
  if (count_ > 1) lines_ += '\n';
  lines_ += MessageOf(status);
}

absl::Status Faults::ToStatus() const {
  if (count_ <= most_shown_) return {code_, lines_};
  return {code_, fmt::format("{}\nand {} more", lines_, count_ - most_shown_)};
}

void StopOnBrokenInvariant(const char* condition, const char* file, int line) {
  fmt::print(stderr, "plimsoll: broken invariant at {}:{}: {}\n", file, line, condition);
  std::abort();
}

}  // namespace plimsoll
