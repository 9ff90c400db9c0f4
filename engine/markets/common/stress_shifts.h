#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "plimsoll/engine/scenario/shift_text.h"

namespace plimsoll {

// The value of a code's holdings today, and how much a stress changes it, in ticks.
struct StressedValue {
  Int128 today = 0;
  Int128 change = 0;
};

// The two parts of a shift's name. "listed.JUN" gives "listed" and "JUN", and "listed" gives
// "listed" and "".
inline std::string_view KindOfShift(std::string_view name) {
  return name.substr(0, name.find('.'));
}
inline std::string_view SubjectOfShift(std::string_view name) {
  return name.substr(std::min(name.size(), KindOfShift(name).size() + 1));
}

// Reads a relative shift such as "+15%" into `shifts`, which has an element for each entry. It sets
// that of the entry called `subject`, or all of them if `subject` is empty.
template <typename Entry>
absl::Status ReadRelativeShift(const std::vector<Entry>& entries, std::string_view noun,
                               std::string_view subject, std::string_view text,
                               std::vector<double>& shifts) {
  PLIMSOLL_ASSIGN(const double size, ParseShiftSize(text, Change::kRelative));
  if (subject.empty()) {
    std::ranges::fill(shifts, size);
    return entries.empty() ? BadInput("the market has no {}", noun) : absl::OkStatus();
  }
  const auto found = std::ranges::find(entries, subject, &Entry::name);
  if (found == entries.end()) return NoSuchName(entries, subject, noun);
  shifts[static_cast<size_t>(found - entries.begin())] = size;
  return absl::OkStatus();
}

}  // namespace plimsoll
