#include "plimsoll/engine/codes/code_table.h"

#include <algorithm>
#include <shared_mutex>

#include "plimsoll/engine/core/prefetch.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {

// Find is flattened, since GCC drops a call to a function that only prefetches.
[[gnu::flatten]] Route CodeTable::Find(const AccountId& id) const {
  const std::shared_lock lock(slots_mutex_);
  routes_.prefetch(id);
  const auto found = routes_.find(id);
  if (found == routes_.end()) return {};
  // With many codes, neither the slot nor the code is in the cache. This fetches both at once.
  __builtin_prefetch(found->second.slot, 1);
  PrefetchBytes(found->second.address, SettlementCode::kBytesOfEveryCheck);
  return found->second;
}

std::vector<CodeSlot*> CodeTable::CodesAfter(size_t count) const {
  std::vector<CodeSlot*> codes;
  const std::shared_lock lock(slots_mutex_);
  codes.reserve(slots_.size() - count);
  for (const std::unique_ptr<CodeSlot>& slot : std::span(slots_).subspan(count))
    codes.push_back(slot.get());
  return codes;
}

std::vector<CodeSlot*> CodeTable::UnsortedCodes() const {
  std::vector<CodeSlot*> all = CodesAfter(0);
  const std::shared_lock lock(slots_mutex_);
  std::erase_if(all, std::mem_fn(&CodeSlot::has_left));
  return all;
}

std::vector<CodeSlot*> CodeTable::Codes() const {
  std::vector<CodeSlot*> all = UnsortedCodes();
  std::ranges::sort(all, {}, &CodeSlot::id);
  return all;
}

std::vector<std::string> CodeTable::AccountNames() const {
  std::vector<std::string> names;
  names.reserve(routes_.size());
  for (const auto& [id, route] : routes_) names.push_back(id.text());
  return names;
}

const AccountId* CodeTable::FindLookalike(const AccountId& id) const {
  const auto found = by_likeness_.find(LikenessOf(id));
  return found == by_likeness_.end() ? nullptr : &found->second;
}

void CodeTable::AddCode(std::unique_ptr<SettlementCode> code) {
  AccountId id = code->tree().id(kCodeNode);
  auto owned = std::make_unique<CodeSlot>(std::move(id), std::move(code));
  CodeSlot* slot = owned.get();
  const std::scoped_lock held(slot->mutex);
  {
    const std::scoped_lock lock(slots_mutex_);
    slots_.push_back(std::move(owned));
  }
  SetRoutes(*slot, kCodeNode);
}

std::unique_ptr<SettlementCode> CodeTable::RemoveCode(CodeSlot& slot) {
  const AccountTree& tree = slot.code->tree();
  const std::scoped_lock lock(slots_mutex_);
  for (Node node = 0; node < tree.size(); ++node) {
    by_likeness_.erase(LikenessOf(tree.id(node)));
    routes_.erase(tree.id(node));
  }
  slot.has_left = true;
  ++slot.changes;
  return std::move(slot.code);
}

void CodeTable::SetRoutes(CodeSlot& slot, Node first) {
  const AccountTree& tree = slot.code->tree();
  for (Node node = first; node < tree.size(); ++node) {
    by_likeness_.emplace(LikenessOf(tree.id(node)), tree.id(node));
    const std::scoped_lock lock(slots_mutex_);
    routes_[tree.id(node)] = {&slot, node, tree.terms(node).level, slot.code.get()};
  }
}

}  // namespace plimsoll
