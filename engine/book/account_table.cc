#include "plimsoll/engine/book/account_table.h"

#include <algorithm>

#include "plimsoll/engine/core/prefetch.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {

// Flattened, since GCC drops a call to a function that only prefetches.
[[gnu::flatten]] Route AccountTable::Find(const AccountId& id) const {
  const std::shared_lock lock(slots_mutex_);
  routes_.prefetch(id);
  const auto found = routes_.find(id);
  if (found == routes_.end()) return {};
  // With many codes both are cold, and this way they come together.
  __builtin_prefetch(found->second.slot, 1);
  PrefetchBytes(found->second.account, SettlementCode::kBytesOfEveryCheck);
  return found->second;
}

absl::StatusOr<Route> AccountTable::Require(const AccountId& id) const {
  if (const Route route = Find(id); route.slot != nullptr) return route;
  const std::optional<Elsewhere> elsewhere = FindElsewhere(id);
  return elsewhere ? elsewhere->redirect : NoSuchAccount(id);
}

absl::StatusOr<AccountSlot*> AccountTable::RequireCode(const AccountId& id) const {
  PLIMSOLL_ASSIGN(const Route route, Require(id));
  if (route.node == kCodeNode) return route.slot;
  return BadInput("account: {} is a {}; ask about its code, {}", Quote(id.text()),
                  NameOf(route.level), Quote(route.slot->id.text()));
}

std::optional<Elsewhere> AccountTable::FindElsewhere(const AccountId& id) const {
  const auto moving = [&](const AccountId& code) {
    return Elsewhere{code,
                     absl::UnavailableError(fmt::format(
                         "account: {} is moving between shards; send it again", Quote(id.text())))};
  };
  const std::shared_ptr<const MoveLog> log = moves();
  for (const auto& [code, transfer] : log->leaving) {
    if (transfer->tree().Find(id)) return moving(code);
  }
  if (!locator_) return std::nullopt;
  if (std::optional<Elsewhere> elsewhere = locator_(id)) return elsewhere;
  // It may have come since it was looked for.
  const AccountSlot* come = Find(id).slot;
  return come != nullptr ? std::optional(moving(come->id)) : std::nullopt;
}

std::vector<AccountSlot*> AccountTable::CodesAfter(size_t count) const {
  std::vector<AccountSlot*> codes;
  const std::shared_lock lock(slots_mutex_);
  codes.reserve(slots_.size() - count);
  for (const std::unique_ptr<AccountSlot>& slot : std::span(slots_).subspan(count))
    codes.push_back(slot.get());
  return codes;
}

std::vector<AccountSlot*> AccountTable::Codes() const {
  std::vector<AccountSlot*> all = CodesAfter(0);
  {
    const std::shared_lock lock(slots_mutex_);
    std::erase_if(all, std::mem_fn(&AccountSlot::has_left));
  }
  std::ranges::sort(all, {}, &AccountSlot::id);
  return all;
}

absl::Status AccountTable::CheckRoomFor(size_t new_accounts, size_t new_codes) const {
  if (routes_.size() + new_accounts <= options_.max_accounts) {
    return memory_.Admit(new_codes, BytesOfEmpty(new_accounts, new_codes, *market()));
  }
  return absl::OutOfRangeError(
      fmt::format("account: the book holds at most {} accounts, and this would make {}",
                  options_.max_accounts, routes_.size() + new_accounts));
}

const AccountId* AccountTable::FindLookalike(const AccountId& id) const {
  const auto found = by_likeness_.find(LikenessOf(id));
  return found == by_likeness_.end() ? nullptr : &found->second;
}

void AccountTable::AddCode(std::unique_ptr<SettlementCode> account) {
  AccountId id = account->tree().id(kCodeNode);
  auto owned = std::make_unique<AccountSlot>(std::move(id), std::move(account));
  AccountSlot* slot = owned.get();
  const std::scoped_lock held(slot->mutex);
  {
    const std::scoped_lock lock(slots_mutex_);
    slots_.push_back(std::move(owned));
  }
  SetRoutes(*slot, kCodeNode);
}

std::unique_ptr<SettlementCode> AccountTable::RemoveCode(AccountSlot& slot) {
  const AccountTree& tree = slot.account->tree();
  const std::scoped_lock lock(slots_mutex_);
  for (Node node = 0; node < tree.size(); ++node) {
    by_likeness_.erase(LikenessOf(tree.id(node)));
    routes_.erase(tree.id(node));
  }
  slot.has_left = true;
  ++slot.changes;
  return std::move(slot.account);
}

void AccountTable::SetRoutes(AccountSlot& slot, Node first) {
  const AccountTree& tree = slot.account->tree();
  for (Node node = first; node < tree.size(); ++node) {
    by_likeness_.emplace(LikenessOf(tree.id(node)), tree.id(node));
    const std::scoped_lock lock(slots_mutex_);
    routes_[tree.id(node)] = {&slot, node, tree.terms(node).level, slot.account.get()};
  }
}

std::shared_ptr<const Market> AccountTable::market() const {
  const std::scoped_lock lock(market_mutex_);
  return market_;
}

void AccountTable::SetMarket(std::shared_ptr<const Market> market) {
  const std::scoped_lock lock(market_mutex_);
  market_.swap(market);
}

std::shared_ptr<const MoveLog> AccountTable::moves() const {
  const std::scoped_lock lock(market_mutex_);
  return moves_;
}

void AccountTable::SetMoves(MoveLog moves) {
  std::shared_ptr<const MoveLog> next = std::make_shared<MoveLog>(std::move(moves));
  const std::scoped_lock lock(market_mutex_);
  moves_.swap(next);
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
