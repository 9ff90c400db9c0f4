#include "plimsoll/engine/book/memory_guard.h"

#include <limits>

#include "plimsoll/engine/book/account_table.h"
#include "plimsoll/engine/core/table_bytes.h"

namespace plimsoll {
namespace {

// Counting visits every account, so opening many would be slow if each were counted for. A count is
// trusted until the book has been let grow by this share of it.
constexpr size_t kRecountShare = 64;

// A few more scenarios, such as from a stress period that is still running, must not stop a
// clearing. A market may add this share to a book that is over its budget.
constexpr size_t kHarmlessShare = 16;

// An account's empty ledger and terms, and its entries in the tables of names.
constexpr size_t kBytesOfAccount =
    sizeof(Ledger) + sizeof(AccountTree::Terms) + (2 * ((5 * sizeof(AccountId)) + sizeof(Route)));

size_t BytesOfFacts(const Ledger& ledger) {
  const LedgerState& state = ledger.state();
  // A listed trade's id is also in the list of its position.
  const size_t listed_ids = state.positions.empty() ? 0 : ledger.held_trades() * sizeof(TradeId);
  return NodeTableBytes(state.trades, state.orders, state.changes, state.moves, state.ends,
                        state.restrictions, state.positions, state.balances, state.arrears) +
         FlatTableBytes(ledger.open_orders()) + listed_ids;
}

// What a code takes on any market.
size_t BytesApartFromScenarios(const SettlementCode& account) {
  const AccountTree& tree = account.tree();
  size_t bytes = (tree.size() * kBytesOfAccount);
  for (Node node = 0; node < tree.size(); ++node) bytes += BytesOfFacts(tree.ledger(node));
  return bytes;
}

size_t BytesOfScenarios(const SettlementCode& account, const Market& market) {
  return sizeof(AccountSlot) + sizeof(SettlementCode) + account.portfolio().BytesIn(market);
}

}  // namespace

size_t BytesOf(const SettlementCode& account) {
  return BytesApartFromScenarios(account) + BytesOfScenarios(account, account.market());
}

size_t BytesOfEmpty(size_t accounts, size_t codes, const Market& market) {
  return (accounts * kBytesOfAccount) +
         (codes * (sizeof(AccountSlot) + sizeof(SettlementCode) + market.bytes_of_code()));
}

absl::Status MemoryGuard::Admit(size_t new_codes, size_t bytes) {
  if (bytes == 0 || IsOff()) return absl::OkStatus();
  admitted_ += bytes;
  if (admitted_ <= counted_ / kRecountShare && counted_ + admitted_ <= budget_)
    return absl::OkStatus();
  const Count count = CountCodes(*table_.market());
  counted_ = count.bytes;
  admitted_ = bytes;
  if (count.bytes + bytes <= budget_) return absl::OkStatus();
  return Refusal(count.codes + new_codes, count.bytes + bytes);
}

absl::Status MemoryGuard::AdmitMarket(const Market& next) {
  const std::shared_ptr<const Market> running = table_.market();
  if (IsOff() || next.SharesVectorsWith(*running)) return absl::OkStatus();
  counted_ = 0;
  if (!next.HasMoreScenariosThan(*running)) {
    return absl::OkStatus();
  }
  const Count count = CountCodes(next);
  if (count.bytes_on_next <= std::max(budget_, count.bytes + (count.bytes / kHarmlessShare)))
    return absl::OkStatus();
  return Refusal(count.codes, count.bytes_on_next);
}

bool MemoryGuard::IsOff() const { return budget_ == std::numeric_limits<size_t>::max(); }

MemoryGuard::Count MemoryGuard::CountCodes(const Market& next) const {
  Count count;
  for (AccountSlot* slot : table_.CodesAfter(0)) {
    const std::scoped_lock lock(slot->mutex);
    if (slot->account == nullptr) continue;
    const SettlementCode& account = *slot->account;
    const size_t apart = BytesApartFromScenarios(account);
    ++count.codes;
    count.bytes += apart + BytesOfScenarios(account, account.market());
    count.bytes_on_next += apart + BytesOfScenarios(account, next);
  }
  return count;
}

absl::Status MemoryGuard::Refusal(size_t codes, size_t bytes) const {
  constexpr size_t kMebibyte = size_t{1} << 20U;
  return absl::OutOfRangeError(
      fmt::format("{} accounts on these scenarios need {} MiB, and the book may take {}", codes,
                  (bytes + kMebibyte - 1) / kMebibyte, budget_ / kMebibyte));
}

}  // namespace plimsoll
