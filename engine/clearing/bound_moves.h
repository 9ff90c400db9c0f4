#pragma once

#include "plimsoll/engine/codes/book_parts.h"

namespace plimsoll {

// The commands that move a price limit or a corridor during the day. Each market decides what its
// own command does. This class answers retries, and commits the new snapshot. Book describes the
// calls.
class BoundMoves {
 public:
  explicit BoundMoves(BookParts& book) : book_(book) {}

  absl::StatusOr<WideningResult> Widen(const Widening& widening);
  absl::StatusOr<ShiftResult> Shift(const BoundShift& shift);
  absl::StatusOr<std::vector<ShiftEvent>> ReportQuotes(const BestQuotes& quotes);
  absl::StatusOr<bool> Dismiss(const ShiftTarget& target);
  absl::Status SetAutomatic(const std::string& name, bool automatic);

 private:
  BookParts& book_;
};

}  // namespace plimsoll
