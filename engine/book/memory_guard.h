#pragma once

#include <absl/status/status.h>

#include <cstddef>

namespace plimsoll {

class SettlementCode;
class AccountTable;
class Market;

// About how much memory a code takes: its vectors, its listed and commodity sums, and the facts of
// all its accounts.
size_t BytesOf(const SettlementCode& account);
// The same for accounts that hold nothing yet, of which `codes` are settlement codes.
size_t BytesOfEmpty(size_t accounts, size_t codes, const Market& market);

// Refuses the changes that would take a book past its budget of memory.
//
// It refuses only growth. A book can be over its budget, after trading or on a smaller machine, and
// it must then still be marked to market and cleared. Orders, trades and fills do not come here;
// what they have added is found by counting the codes. Every call needs the table's structure
// locked, and no code's lock held.
class MemoryGuard {
 public:
  MemoryGuard(const AccountTable& table, size_t budget) : table_(table), budget_(budget) {}

  size_t budget() const { return budget_; }

  // Both give OutOfRange if there is no room.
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

  const AccountTable& table_;
  const size_t budget_;
  size_t counted_ = 0;   // at the last count, or zero if another is due
  size_t admitted_ = 0;  // since then
};

}  // namespace plimsoll
