#include "plimsoll/engine/book/account_table.h"

#include <algorithm>

#include "plimsoll/engine/book/id_rules.h"

namespace plimsoll {

AccountSlot* AccountTable::Find(const AccountId& id) const {
  const std::shared_lock lock(slots_mutex_);
  const auto found = slots_.find(id);
  return found == slots_.end() ? nullptr : found->second.get();
}

std::vector<AccountSlot*> AccountTable::All() const {
  std::vector<AccountSlot*> all;
  {
    const std::shared_lock lock(slots_mutex_);
    all.reserve(slots_.size());
    for (const auto& [id, slot] : slots_) all.push_back(slot.get());
  }
  std::ranges::sort(all, {}, &AccountSlot::id);
  return all;
}

absl::Status AccountTable::CheckRoomFor(size_t new_accounts) const {
  if (slots_.size() + new_accounts <= options_.max_accounts) {
    return CheckMemory(slots_.size() + new_accounts, *market());
  }
  return absl::OutOfRangeError(
      fmt::format("account: the book holds at most {} accounts, and this would make {}",
                  options_.max_accounts, slots_.size() + new_accounts));
}

absl::Status AccountTable::CheckMemory(size_t accounts, const Market& market) const {
  const size_t bytes = accounts * (sizeof(Account) + (2 * market.layout().length * sizeof(Ticks)));
  if (bytes <= options_.max_vector_bytes) return absl::OkStatus();
  return absl::OutOfRangeError(
      fmt::format("{} accounts on these scenarios need {} MiB, and the book may take {}", accounts,
                  bytes >> 20U, options_.max_vector_bytes >> 20U));
}

const AccountId* AccountTable::FindLookalike(const AccountId& id) const {
  const auto found = by_likeness_.find(LikenessOf(id));
  return found == by_likeness_.end() ? nullptr : &found->second;
}

void AccountTable::Add(const AccountId& id, std::unique_ptr<Account> account) {
  by_likeness_.emplace(LikenessOf(id), id);
  auto slot = std::make_unique<AccountSlot>(id, std::move(account));
  const std::scoped_lock lock(slots_mutex_);
  slots_.emplace(id, std::move(slot));
}

std::shared_ptr<const Market> AccountTable::market() const {
  const std::scoped_lock lock(market_mutex_);
  return market_;
}

void AccountTable::SetMarket(std::shared_ptr<const Market> market) {
  const std::scoped_lock lock(market_mutex_);
  market_.swap(market);
}

AccountTable::Statements AccountTable::statements() const {
  const std::scoped_lock lock(market_mutex_);
  return statements_;
}

void AccountTable::SetStatements(Statements statements) {
  const std::scoped_lock lock(market_mutex_);
  statements_.swap(statements);
}

}  // namespace plimsoll
