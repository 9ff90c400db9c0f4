#pragma once

#include "plimsoll/engine/codes/code_table.h"
#include "plimsoll/engine/codes/published.h"

namespace plimsoll {

// About how much memory a code takes: its sums in every market, and the facts of all its accounts.
size_t BytesOf(const SettlementCode& code);
// About how much memory so many empty accounts take, of which `codes` are settlement codes.
size_t BytesOfEmpty(size_t accounts, size_t codes);

// Refuses the changes that would take a book past its budget of memory.
//
// It refuses only growth. A book can be over its budget, after trading or on a smaller machine, and
// it must then still be marked to market and cleared. Orders, trades and fills never ask the guard;
// it finds what they have added by counting the codes. Every call needs the book's structure lock,
// and must hold no code's lock.
class MemoryGuard {
 public:
  MemoryGuard(const CodeTable& codes, const Published<Market>& running, size_t budget)
      : codes_(codes), running_(running), budget_(budget) {}

  size_t budget() const { return budget_; }

  // Admit and AdmitMarket give OutOfRange if there is no room.
  absl::Status Admit(size_t new_codes, size_t bytes);
  absl::Status AdmitMarket(const Market& next);

 private:
  struct Count {
    size_t codes = 0;
    size_t bytes = 0;
    size_t bytes_on_next = 0;
  };

  bool IsOff() const;
  Count CountCodes(const Market& next) const;
  absl::Status Refusal(size_t codes, size_t bytes) const;

  const CodeTable& codes_;
  const Published<Market>& running_;
  const size_t budget_;
  size_t counted_ = 0;   // The bytes at the last count, or zero if another count is due.
  size_t admitted_ = 0;  // The bytes that have been admitted since that count.
};

}  // namespace plimsoll
