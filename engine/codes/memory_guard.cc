#include "plimsoll/engine/codes/memory_guard.h"

#include <limits>

#include "plimsoll/engine/core/table_bytes.h"

namespace plimsoll {
namespace {

// Counting visits every account, which is too slow to do for each new one. So a count is trusted
// until the bytes admitted since then pass 1/64 of it.
constexpr size_t kRecountShare = 64;

// A few more scenarios, such as from a stress period that is still running, must not stop a
// clearing. So a new market may grow the book by 1/16, even past its budget.
constexpr size_t kHarmlessShare = 16;

// An account's empty ledger and terms, and its entries in the tables of names.
constexpr size_t kBytesOfAccount =
    sizeof(Ledger) + sizeof(AccountTree::Terms) + (2 * ((5 * sizeof(AccountId)) + sizeof(Route)));

// An archived entry's key, in a tree whose nodes are about two thirds full.
constexpr size_t kBytesOfArchived = 12;

size_t BytesOfFacts(const Ledger& ledger) {
  const LedgerState& state = ledger.state();
  // The id of a netted trade is also in the list of its position.
  const size_t netted_ids = state.positions.empty() ? 0 : ledger.held_trades() * sizeof(TradeId);
  const size_t remembered =
      std::apply([](const auto&... facts) { return NodeTableBytes(facts...); }, state.remembered);
  return NodeTableBytes(state.trades, state.orders.in_memory(), state.order_changes.in_memory(),
                        state.positions, state.balances, state.arrears) +
         ((state.orders.archived() + state.order_changes.archived()) * kBytesOfArchived) +
         remembered + FlatTableBytes(ledger.open_orders()) + netted_ids;
}

// What a code takes whatever the market.
size_t BytesApartFromSums(const SettlementCode& code) {
  const AccountTree& tree = code.tree();
  size_t bytes = sizeof(CodeSlot) + sizeof(SettlementCode) + (tree.size() * kBytesOfAccount);
  for (Node node = 0; node < tree.size(); ++node) bytes += BytesOfFacts(tree.ledger(node));
  return bytes;
}

}  // namespace

size_t BytesOf(const SettlementCode& code) {
  return BytesApartFromSums(code) + code.portfolio().BytesIn(code.market());
}

size_t BytesOfEmpty(size_t accounts, size_t codes) {
  return (accounts * kBytesOfAccount) + (codes * (sizeof(CodeSlot) + sizeof(SettlementCode)));
}

absl::Status MemoryGuard::Admit(size_t new_codes, size_t bytes) {
  if (bytes == 0 || IsOff()) return absl::OkStatus();
  admitted_ += bytes;
  if (admitted_ <= counted_ / kRecountShare && counted_ + admitted_ <= budget_)
    return absl::OkStatus();
  const Count count = CountCodes(*running_.Get());
  counted_ = count.bytes;
  admitted_ = bytes;
  if (count.bytes + bytes <= budget_) return absl::OkStatus();
  return Refusal(count.codes + new_codes, count.bytes + bytes);
}

absl::Status MemoryGuard::AdmitMarket(const Market& next) {
  const std::shared_ptr<const Market> running = running_.Get();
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
  for (CodeSlot* slot : codes_.CodesAfter(0)) {
    const std::scoped_lock lock(slot->mutex);
    if (slot->code == nullptr) continue;
    const SettlementCode& code = *slot->code;
    const size_t apart = BytesApartFromSums(code);
    ++count.codes;
    count.bytes += apart + code.portfolio().BytesIn(code.market());
    count.bytes_on_next += apart + code.portfolio().BytesIn(next);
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
